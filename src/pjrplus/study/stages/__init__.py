"""What a job does with a batch: sample, elect, score, time and check."""
