"""The dashboard's components as Panel objects, in a page that is not ours."""
