"""From the probability of transcription to DNA and RNA counts."""
