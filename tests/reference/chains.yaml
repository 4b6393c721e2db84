# A case file names its source; the figures of one that names none are hand arithmetic.
# Printed as 15086 A and 11413 A, from base currents rounded to 875 A and 525 A.
- run: fault point-a.yaml
  want: {'faults[bus=A].x_pu': 0.058, 'faults[0].current_pu': 17.24138, 'faults[0].base_current_a': 874.773,
         'faults[0].current_a': 15082.30, 'faults[0].current_ka': 15.08230}
- {run: fault point-a.yaml, prints: ['17\.24', '15[, ]?082', '15\.08|15\.1\b']}
- run: fault point-a-mixed-bases.yaml
  want: {'faults[0].x_pu': 0.046, 'faults[0].current_pu': 21.73913, 'faults[0].current_a': 11410.08,
         'elements[name=L].x_pu': 0.018}
- run: fault point-a-mixed-bases.yaml --base 100MVA
  want: {'faults[0].current_pu': 13.04348, 'faults[0].current_a': 11410.08}
- {run: fault point-a.yaml --base 1000MVA, want: {'faults[0].x_pu': 0.58, 'faults[0].current_a': 15082.30}}
# Printed as 0.125 pu and 15463.95 A crest, from |Z| rounded to 8.0 pu.
- run: fault feeder-6kv6.yaml
  want: {'faults[0].r_pu': 2.8, 'faults[0].x_pu': 7.5, 'faults[0].current_pu': 0.1249122,
         'faults[0].base_current_a': 87477.31, 'faults[0].crest_a': 15453.09}
- {run: fault feeder-6kv6.yaml, want: {'elements[name=L].r_ohm': 0.121968, 'elements[name=L].inductance_mh': 1.039918}}
- {run: fault substation-77kv.yaml, want: {'faults[0].current_a': 14953.4}}
- {run: fault line-before-transformer.yaml, want: {'faults[0].current_a': 14186.8}}
- {run: fault three-levels.yaml, want: {'faults[bus=F].z_pu': 5.10654, 'faults[0].current_a': 1713.04}}
- {run: fault ../../../cases/two-units.yaml, want: {'faults[bus=F].current_a': 607.365}}
- {run: fault off-nominal.yaml, want: {'faults[0].x_ohm': 0.882, 'faults[0].current_ka': 6.545921}}
- {run: fault section-reactor.yaml, want: {'faults[0].fault_mva': 173.3333, 'faults[0].current_a': null}}
- {run: fault point-a.yaml --get current_ka, prints: ['\A15\.082\d*\n\Z']}
- {run: fault point-a.yaml --format csv, prints: ['\A[^\n]*current_ka[^\n]*\n[^\n]*15\.082[^\n]*\n\Z']}
- {run: fault point-a.yaml --max-current 12.5kA, exit: 1, prints: ['15\.08|15\.1\b']}
- {run: fault point-a.yaml --max-current 20kA}
- {run: fault point-a-mixed-bases.yaml --explain, prints: ['0\.046|4\.60* ?%', '524\.9|524\.86']}
- run: fault -
  stdin: "{base: {voltage: 66 kV}, generators: [{rating: 100 MVA, x: 5.8%}]}"
  want: {'faults[0].current_a': 15082.30}
- {run: rebase --from 10MVA --to 1000MVA, prints: ['\b100\b']}
- {run: rebase --from 10MVA --to 1000MVA, stdin: "7.5%\n0.028pu\n", prints: ['\A750(\.0)? ?%\n2\.8 ?pu\n\Z']}
- run: rebase 2.80+j7.50% --from 10MVA --to 1000MVA
  want: {factor: 100, 'values[0].r_pu': 2.8, 'values[0].x_pu': 7.5}
- {run: 'rebase 0.25pu --from 500MVA,18kV --to 100MVA,20kV', want: {'values[0].x_pu': 0.0405}}
- {run: 'rebase 5% --from 10MVA,6.6kV --to 100MVA', exit: 2, says: [voltage]}
- run: base 1000MVA 6.6kV --frequency 50Hz
  want: {current_a: 87477.31, crest_a: 123711.6, impedance_ohm: 0.04356, inductance_mh: 0.1386558}
- {run: base 66kV 874.7731A, want: {base_mva: 100, impedance_ohm: 43.56}}
- {run: 'convert 1.039918mH --base 1000MVA,6.6kV --frequency 50Hz', want: {'values[0].x_pu': 7.5}}
- run: convert 10+j40ohm --base 10MVA,154kV
  want: {'values[0].r_pu': 0.004216563, 'values[0].x_pu': 0.01686625}
- {run: 'convert 600kV --base 300MVA,500kV', want: {'values[0].pu': 1.2}}
- {run: fault wrong/three-mistakes.yaml, exit: 2, says: ['yaml:3\b', '\brating\b', 'yaml:5\b', '7\.5 ?%', 'yaml:7\b', length]}
- {run: fault wrong/two-transformers.yaml, exit: 2, says: [T1, T2, 'parallel|bus']}
- {run: fault wrong/on-site-generator.yaml, exit: 2, says: ['voltage|bus']}
- {run: fault wrong/step-up-or-down.yaml, exit: 2, says: [G1, voltage]}
- {run: fault wrong/key-twice.yaml, exit: 2, says: [lines, 'yaml:6\b']}
- {run: fault wrong/wrong-level.yaml, exit: 2, says: [T1]}
- {run: fault no-such-file.yaml, exit: 2, says: [no-such-file]}
