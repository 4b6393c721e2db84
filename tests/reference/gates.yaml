# A case file names its source; the figures of one that names none are hand arithmetic.
- {run: check switchboard.yaml, want: {passed: true}}
- run: check switchboard.yaml --with Tie
  exit: 1
  want: {passed: false, 'checks[breaker=CB1,duty=breaking].current_ka': 11.54701,
         'checks[breaker=CB1,duty=breaking].suggested_ka': 12.5}
- run: check breaker-in-mva.yaml
  exit: 1
  want: {'checks[breaker=CB,duty=breaking].rating_ka': 12.83001, 'checks[breaker=CB,duty=breaking].current_ka': 13.12160}
- {run: check point-a.yaml, exit: 2, says: [breakers]}
- run: diff point-a.yaml point-a-mixed-bases.yaml --max-change 5%
  exit: 1
  want: {'buses[bus=A].change_percent': -24.34783}
- {run: diff point-a.yaml point-a.yaml --max-change 0.1%, want: {passed: true}}
- {run: schema, prints: ['json-schema\.org', transformers]}
