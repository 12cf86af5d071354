"""The pages of the Calendar tab."""
