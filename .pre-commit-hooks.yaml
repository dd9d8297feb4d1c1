- id: runchecks
  name: runchecks
  description: Check changed C files under the rules of their runchecks.cfg
  entry: runchecks
  language: node
  files: \.c$
  require_serial: true
