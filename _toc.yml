format: jb-book
root: book/intro
parts:
  - caption: The papers
    numbered: 1
    chapters:
      - file: notebooks/stock-dependent-demand
      - file: notebooks/linear-decay-epq
      - file: notebooks/inflation-shortages
      - file: notebooks/preservation-eoq
      - file: notebooks/weibull-epq
  - caption: The audit
    chapters:
      - file: book/method
      - file: book/errata
      - file: book/comparison
      - file: book/reply
  - caption: Theory
    numbered: 1
    chapters:
      - file: book/theory/eoq
      - file: book/theory/deterioration
      - file: book/theory/demand
      - file: book/theory/shortages
      - file: book/theory/discounting
      - file: book/theory/truncation
      - file: book/theory/credit
      - file: book/theory/constraints
      - file: book/theory/warehouses
      - file: book/theory/production
      - file: book/theory/pricing
      - file: book/theory/horizon
      - file: book/theory/refereeing
  - caption: Using invlib
    chapters:
      - file: book/guide/tutorial
      - file: book/guide/credit-tutorial
      - file: book/guide/models
      - file: book/guide/long-form
      - file: book/guide/gallery
      - file: book/guide/formulas
      - file: book/guide/studies
      - file: book/guide/tables
      - file: book/guide/commands
      - file: book/guide/solver
      - file: book/guide/diagnosis
      - file: book/guide/api
      - file: book/guide/adding-a-paper
      - file: book/guide/building
  - caption: Reference
    chapters:
      - file: book/instructors
      - file: book/notation
      - file: book/references
