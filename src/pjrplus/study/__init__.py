"""The study: config -> elections -> committees -> thresholds, timings -> tables -> plots."""
