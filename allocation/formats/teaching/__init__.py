"""What a user says the values of a column mean, where no known language does."""
