"""Words and numbers as people read and type them: messages, formats and input errors."""
