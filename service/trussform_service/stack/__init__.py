"""The embedded stack: every part of the service, started on this machine by one command."""
