"""Speed, memory and coverage measurements. See docs/performance.md and docs/coverage.md."""
