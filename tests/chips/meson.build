# Chips at their data sheets' limits.
