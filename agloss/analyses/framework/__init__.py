"""What every analysis is made of: options, a request and a report."""
