"""From claims as they stand to what they will cost: open claims that grow, and claims still to be reported."""
