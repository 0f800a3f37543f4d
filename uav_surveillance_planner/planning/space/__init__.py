"""Where an aircraft may fly and see from: the two seams, and the zones and terrain that enter through them."""
