grids:
  - rating: 10 MVA
    %Z: 4.5%
#> percent-z.yaml:3:5: a key cannot start with %
#>   3 |     %Z: 4.5%
#>     |     ^
#>   write z: 7.5% in place of %Z: 7.5
