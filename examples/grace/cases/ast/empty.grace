// No members.
