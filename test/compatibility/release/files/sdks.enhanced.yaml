# Descriptions written by a model, through `sdk2mcp enhance`. Edit them freely: it only ever adds what is missing.
# Delete an entry to have it written again, or leave it as "" to keep it blank.
version: 1
operations:
  wiki.users.list:
    parameters:
      start_cursor: The start_cursor to use.
      page_size: The page_size to use.
