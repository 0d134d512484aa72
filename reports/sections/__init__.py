"""The sections of a run's report. Each module's `section` may find nothing to say."""
