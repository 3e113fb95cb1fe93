"""The check in front of every route, and the ways to sign in and out."""
