model: bandwidth-sharing
links:
  trunk: {between: [head, datacentre], capacity: 1Gbit/s}
  head_branch: {between: [head, branch], capacity: 200Mbit/s}
  branch_datacentre: {between: [branch, datacentre], capacity: 500Mbit/s}
classes:
  backups: {from: head, to: datacentre, traffic: 450Mbit/s, mean_size: 40MB}
  head_files: {route: [trunk], arrival_rate: 6/s, mean_size: 4MB}
  branch_files: {route: [branch_datacentre], traffic: 180Mbit/s, mean_size: 4MB}
compare: [max_min, static, optimal]
