"""Many runs: the queue, the runner, and the cores or cluster that they share."""
