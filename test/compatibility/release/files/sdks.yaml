sdks:
  - node:os
  - name: wiki
    module: "@notionhq/client"
    client: Client
    options: { baseUrl: "${WIKI_API}", logLevel: error }
    client_properties: {}
    auth:
      plugin: oauth2
      token_url: ${WIKI_LOGIN}
      client_id: reports
      client_secret: ${WIKI_SECRET:-app-secret}
      refresh_token: first
      refresh_token_file: refresh-token
    allow_patterns: ["wiki.users.*", "wiki.pages.*"]
    deny_patterns: "*.move"
    allow_mutating: ["*.pages.create"]
    allow_sensitive: ["*.users.me"]
    effects: { "*.pages.update": destructive }
    fixed_arguments: { "*.users.retrieve": { user_id: "7" } }
    descriptions: { "*.users.me": Who the token belongs to. }
    pagination:
      "*.users.list": { style: token, argument: start_cursor, next: next_cursor, items: results, more: has_more, size: page_size, max_size: 100 }
      "*.pages.*": false
    rate_limit: { per_minute: 60, per_hour: 600, per_day: 6000 }
    redact: { fields: [email] }
    confirm: writes
    max_concurrency: 4
    max_body_mb: 8
    timeoutSeconds: 20
    max_retries: 1
mode: search
dry_run: writes
confirm: destructive
audit_log: audit.jsonl
enhancements: sdks.enhanced.yaml
redact: { fields: ssn, exempt: [next_token] }
max_pagination_items: 50
max_response_chars: 20000
install: no
prompts:
  who:
    description: Look a user up.
    template: Find {{name}}.
    variables: { name: { description: The user, default: me } }
