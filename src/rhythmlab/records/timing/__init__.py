"""What a column of times says about its rows, and putting the rows on an even grid."""
