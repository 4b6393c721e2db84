# A case file names its source; the figures of one that names none are hand arithmetic.
# As pandapower's test_iec60909_4.py lists them. The minimum case is pandapower 3.5.6's result.
- run: fault ../../../cases/iec-60909-4.yaml --at B1 --at B2 --at B3 --at B4 --at B5 --at B6 --at B7 --at B8 --at HG1 --at HG2
  want: {'faults[*].current_ka': [40.6447, 31.7831, 19.6730, 16.2277, 33.1894, 37.5629, 25.5895, 13.5778, 52.4438, 80.5720],
         'faults[*].peak_ka': [100.5677, 80.6079, 45.8111, 36.8427, 83.4033, 98.1434, 51.6899, 36.9227, 136.2801, 210.3159]}
- run: fault ../../../cases/iec-60909-4.yaml --break-time 0.1s --at B1 --at B2 --at B3 --at B4 --at B5 --at B6 --at B7 --at B8
  want: {'faults[*].breaking_ka': [40.645, 31.570, 19.388, 16.017, 32.795, 34.028, 23.212, 13.578]}
  tol: 1e-3
- run: fault ../../../cases/iec-60909-4.yaml --type 2ls --at B1 --at B4 --at B7
  want: {'faults[*].current_ka': [35.1994, 14.0536, 22.1611], 'faults[*].peak_ka': [87.0941, 31.9067, 44.7648]}
- run: fault ../../../cases/iec-60909-4.yaml --type 1lg --at B1 --at B2 --at B3 --at B4 --at B5
  want: {'faults[*].current_ka': [24.6526, 15.9722, 10.4106, 9.0498, 17.0452],
         'faults[*].peak_ka': [60.9982, 40.5086, 24.2424, 20.5464, 42.8337]}
- {run: fault ../../../cases/iec-60909-4.yaml --type 1lg --at B6 --at B8, want: {'faults[*].current_ka': [0.06337, 0]}, tol: 5e-4}
- run: fault ../../../cases/iec-60909-4.yaml --min --at B1 --at B2 --at B4 --at B6 --at B7 --at B8
  want: {'faults[*].current_ka': [5.0257, 12.0645, 9.3820, 27.7655, 18.3930, 10.9024]}
- run: fault ../../../cases/iec-60909-4.yaml --duration 0.1s --at B1 --at B4 --at B7
  want: {'faults[*].thermal_ka': [47.1527, 17.7709, 27.0565]}
- {run: fault ../../../cases/wind-farms.yaml --at 2, want: {'faults[0].current_ka': 3.9034, 'faults[0].peak_ka': 7.3746}, tol: 3e-4}
- {run: fault off-nominal.yaml --method iec60909, want: {'faults[0].current_ka': 7.221184}}
