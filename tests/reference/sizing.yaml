# Hand arithmetic. 12.5 kA at 6.6 kV is 142.89 MVA, or 6.998% on 10 MVA, of which the grid has 4%.
- {run: solve verdict/with-reactor.yaml --vary X.x --current 12.5kA, want: {value: 2.998185, unit: '%', text: 2.9982%}}
- {run: solve verdict/with-reactor.yaml --vary X.x --current 30kA, exit: 1, says: ['21\.869 kA']}
# Between two phases, 1 kA allows 0.2 ohm for each.
- {run: solve sizing/longest-cable.yaml --vary C.length, want: {value: 170.951, unit: m, text: 170.95 m}}
- {run: solve sizing/smallest-cable.yaml --vary C.size, want: {value: 25}}
