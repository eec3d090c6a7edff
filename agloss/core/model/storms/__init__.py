"""Claims of a day or a few that are plainly one event, such as a hailstorm. It recurs apart from ordinary claims."""
