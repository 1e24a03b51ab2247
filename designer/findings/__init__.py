"""What was shown, as typed values. Every sentence and JSON key of a result is written here."""
