- id: uio-check
  name: uio check
  description: Fails if a text file is not UTF-8 without a BOM, or declares another encoding.
  entry: uio check
  args: [--to, utf8]
  language: system
  types: [text]
- id: uio-convert
  name: uio convert
  description: Converts text files to UTF-8 without a BOM, and edits what they declare.
  entry: uio convert
  args: [--to, utf8]
  language: system
  types: [text]
