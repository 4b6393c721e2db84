# A case file names its source; the figures of one that names none are hand arithmetic.
- {run: fault saadat-five-bus.yaml --type 1lg --zf j0.1pu, want: {'faults[0].current_pu': 2.752294}}
- {run: fault saadat-five-bus.yaml --type 2ls --zf j0.1pu, want: {'faults[0].current_pu': 3.207501}}
- run: fault saadat-five-bus.yaml --type 2lg --zf j0.1pu
  want: {'faults[0].current_pu': 4.05829, 'faults[0].earth_pu': 1.973684}
- {run: fault neutral-reactor.yaml --type 2ls, want: {'faults[0].current_a': 4347.83}}
- {run: fault neutral-reactor.yaml --type 2lg, want: {'faults[0].current_a': 4988.16, 'faults[0].earth_ka': 4.89004}}
- run: fault star-delta.yaml --type 1lg --flows
  want: {'faults[0].current_pu': 6.33906, 'faults[0].flows[element=G1].phase_ka': [23.39974, 1.879795, 1.879795],
         'faults[0].flows[element=G2].phase_ka': [6.783078, 0.1303368, 6.783078]}
- run: fault unearthed.yaml --type 1lg --flows
  want: {'faults[0].current_a': 0, 'faults[0].voltages[bus=MV].phase_pu': [0, 1.732051, 1.732051]}
- {run: fault unearthed.yaml --type 2lg, want: {'faults[0].current_ka': 10.10101, 'faults[0].earth_ka': 0}}
- {run: fault unearthed.yaml --type 1lg --with Cable, want: {'faults[0].current_a': 3.4484}, tol: 5e-4}
- {run: fault negative-star-leg.yaml --at M --type 1lg, want: {'faults[0].current_ka': 6.560799}}
- {run: fault ../../../cases/two-units.yaml --type 1lg, exit: 2, says: [T1, vector_group, L1, 'z0|x0']}
- {run: fault wrong/clock-mismatch.yaml, exit: 2, says: [T1, T2]}
