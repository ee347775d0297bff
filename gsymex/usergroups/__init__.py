"""Groups that the user chooses, with --up-to, --group or `group=`."""
