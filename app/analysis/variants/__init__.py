"""What if? The project under other demand or in another building, and how layouts fare there."""
