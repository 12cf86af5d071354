"""Wishes learnt from what an office did. `learner.learn` is the way in, and docs/learning.md gives the method."""
