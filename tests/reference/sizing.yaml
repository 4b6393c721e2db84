# Hand arithmetic. 12.5 kA at 6.6 kV is 142.89 MVA, or 6.998% on 10 MVA, of which the grid has 4%.
- {run: solve verdict/with-reactor.yaml --vary X.x --current 12.5kA, want: {value: 2.998185, unit: '%', text: 2.9982%}}
- {run: solve verdict/with-reactor.yaml --vary X.x --current 30kA, exit: 1, says: ['21\.869 kA']}
# Between two phases, 1 kA allows 0.2 ohm for each.
- {run: solve sizing/longest-cable.yaml --vary C.length, want: {value: 170.951, unit: m, text: 170.95 m}}
- {run: solve sizing/smallest-cable.yaml --vary C.size, want: {value: 25}}
# Examination problems. Published: 2.6 V; 6 V; 2189 kW.
- {run: drop --r 0.15ohm --current 10A --power-factor 1 --voltage 200V, want: {drop_v: 2.598076}}
- {run: drop --r 0.1ohm --current 30A --power-factor 1 --voltage 204V --phases 1, want: {drop_v: 6}}
- run: drop --z 0.182+j0.355ohm/km --length 5km --power-factor 0.85 --voltage 22kV --max-drop 200V
  want: {max_load_approx_mw: 2.189}
