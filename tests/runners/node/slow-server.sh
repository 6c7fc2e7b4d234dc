#!/bin/sh
# It takes longer to start than a test may take.
sleep 2
exec gameball-sandbox "$@"
