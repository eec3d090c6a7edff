"""The claim table: reading, writing, column roles and edits. No Qt."""
