title: Deteriorating inventory, checked
author: the invlib contributors
copyright: ""
only_build_toc_files: true
exclude_patterns: [_build, build, tests, invlib, ".*"]

execute:
  execute_notebooks: force
  run_in_temp: true  # shows that each notebook runs outside the checkout
  timeout: 300
  stderr_output: warn

html:
  use_multitoc_numbering: false  # the theory numbers its equations from chapter 1

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath]

bibtex_bibfiles: [book/references.bib]

latex:
  use_jupyterbook_latex: false

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx_exercise
    - sphinx-mathjax-offline
  local_extensions:
    tools.extension: .
  recursive_update: true
  config:
    language: en
    html_show_copyright: false
    html_static_path: [book/_static]
    html_css_files: [book.css]
    html_js_files: [book.js]
    html_theme_options:
      navbar_persistent: []
      use_fullscreen_button: false
      back_to_top_button: false
    exercise_style: solution_follow_exercise
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    myst_heading_anchors: 4
    nb_merge_streams: true
    nb_render_markdown_format: myst
    nb_execution_show_tb: true
    bibtex_default_style: plain
    napoleon_use_ivar: true
    default_role: literal
    autodoc_member_order: bysource
    # Types from other packages have no page to link to: the build uses no network.
    nitpick_ignore_regex: [["py:(class|obj|exc|data)", ".*"]]
