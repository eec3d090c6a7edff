"""What every layer says to users: the language, numbers and dates in their locale, notes and errors."""
