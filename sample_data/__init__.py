"""The scripts that write the sample workbooks."""
