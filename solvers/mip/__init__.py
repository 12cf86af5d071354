"""The integer model: written in PuLP, solved by HiGHS in a process that can always be stopped."""
