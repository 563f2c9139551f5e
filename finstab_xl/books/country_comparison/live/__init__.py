"""The paper's Tables 3 and 4 as live sheets: for the user's data, and as published."""
