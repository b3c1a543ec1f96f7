sdks:
  - { name: github, module: octokit, allow_mutating: true }
  - { name: kubernetes, module: "@kubernetes/client-node", allow_mutating: true }
  - { name: s3, module: "@aws-sdk/client-s3", allow_mutating: true }
  - { name: stripe, module: stripe, allow_mutating: true }
  - { name: slack, module: "@slack/web-api", allow_mutating: true }
