grids: [{fault_level: 250 MVA}]
motors: [{name: M, rating: 1 MVA, x: 20%}]
#> motor-in-chain.yaml:2:10: motor M: a chain has no set place for it
#>   2 | motors: [{name: M, rating: 1 MVA, x: 20%}]
#>     |          ^
#>   give every element its bus, or its from and to
