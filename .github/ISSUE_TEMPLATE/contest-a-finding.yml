name: Contest a finding
description: Tell us that something we say about a paper is wrong or unfair.
title: "Contested: "
body:
  - type: markdown
    attributes:
      value: >-
        We recompute every contested finding and answer here. You need not run any code.
        The book's page "Right of reply" (book/reply.md) says what we then do.
  - type: input
    id: paper
    attributes:
      label: Paper
      placeholder: preservation-eoq
    validations:
      required: true
  - type: input
    id: finding
    attributes:
      label: Finding
      description: Its link, its name or its first sentence.
      placeholder: order-too-small
    validations:
      required: true
  - type: dropdown
    id: ground
    attributes:
      label: What is wrong?
      multiple: true
      options:
        - The printed page differs from your copy
        - You mistyped a number or an equation
        - The paper means something else
        - Your computation is wrong
        - The words or the severity are unfair
        - Something else
  - type: textarea
    id: reasons
    attributes:
      label: Your reasons
      description: >-
        Give the equation, number or reading that you hold to be right. You can attach a photograph
        of the page, or paste the output of `invlib check PAPER --finding NAME`.
    validations:
      required: true
  - type: checkboxes
    id: consent
    attributes:
      label: About you
      options:
        - label: I am an author of the paper.
        - label: You may show my reply beside the finding, with my name.
