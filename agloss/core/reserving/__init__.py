"""What is still to be reported or paid."""
