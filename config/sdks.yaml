# yaml-language-server: $schema=./sdks.schema.json
# The default configuration. Copy it to ./sdks.yaml to change it; docs/configuration.md describes every key.
sdks:
  # Reads GITHUB_TOKEN or GH_TOKEN, and GITHUB_API_URL for GitHub Enterprise.
  - name: github
    module: octokit

  # Reads KUBECONFIG, ~/.kube/config, or the pod's service account.
  - name: kubernetes
    module: "@kubernetes/client-node"

  # - name: azure
  #   module: "@azure/arm-resources"
  #   options:
  #     subscriptionId: ${AZURE_SUBSCRIPTION_ID}
  #   allow_patterns: ["*.list*", "*.get*"]

  # - name: s3
  #   module: "@aws-sdk/client-s3"
  #   options:
  #     region: ${AWS_REGION:-us-east-1}
  #   deny_patterns: ["*policy*"]

  # - name: stripe # reads STRIPE_API_KEY
  #   module: stripe
  #   allow_mutating: ["*.customers.update"]

  # - name: slack # reads SLACK_TOKEN
  #   module: "@slack/web-api"
  #   allow_mutating: ["*.chat.postMessage"]
  #   rate_limit: { per_minute: 50 }

mode: auto # auto | direct | search
dry_run: false # true: nothing is sent. writes: reads run, writes are previewed.
# max_pagination_items: 100
# max_response_chars: 40000
