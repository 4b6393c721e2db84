# A case file names its source; the figures of one that names none are hand arithmetic.
- run: drop --z 0.05+j0.5pu --p 0.8pu --q 0.2pu --voltage 1.0pu --base 100MVA,154kV
  want: {r_ohm: 11.858, x_ohm: 118.58, sending_approx_kv: 175.56, sending_kv: 185.5492, loss_mw: 3.4}
# Of the two reactive powers that hold the voltage, the smaller one.
- run: drop --z 0.05+j0.5pu --p 80MW --q 20Mvar --voltage 154kV --base 100MVA,154kV --hold 154kV
  want: {compensation_mvar: 45.84685, loss_after_mw: 3.534030}
# Chakrabarti et al., example 2.3.15, and Gonen, example 4.5 (FOSSEE's companions).
- run: line --length 200km --r 0.15ohm/km --l 1.2mH/km --c 8nF/km --frequency 50Hz
  want: {model: long, models.long.a.abs: 0.981129, models.long.a.deg: 0.437537, models.long.b_ohm.abs: 80.6359,
         models.long.c_s.abs: 4.99486e-4, models.short.a.abs: 1}
- run: line --z 95∠78ohm --y 1mS --model pi --p 49MW --power-factor 0.85 --voltage 138kV
  want: {models.pi.a.abs: 0.953589, sending_kv: 161.856, angle_deg: 10.6855, sending_a: 200.634}
- run: wave feeder-6kv6.yaml --cycles 10 --samples 200 --angle 0
  want: {crest_a: 15453.09, 'samples[0].ia_a': 0, 'samples[0].ib_a': 0, 'samples[1950].ia_a': -5404.78}
- {run: diagram point-a-mixed-bases.yaml, prints: ['\bG\b', '\bT\b', '\bL\b', '1\.8|0\.018']}
