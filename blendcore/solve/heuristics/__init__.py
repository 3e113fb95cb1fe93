"""The search for schedules. Nothing here bears on the bound."""
