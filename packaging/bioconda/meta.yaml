package:
  name: palfind
  version: "0.4.0"

source:
  # Builds the checkout. To submit the recipe, give the source distribution's `url` and `sha256` instead.
  path: ../..

build:
  number: 0
  run_exports:
    - {{ pin_subpackage("palfind", max_pin="x.x") }}

requirements:
  build:
    - {{ compiler("c") }}
    - {{ stdlib("c") }}
    - {{ compiler("rust") }}
  host:
    - python
    - pip
    - maturin >=1.9.4,<2
  run:
    - python

test:
  imports:
    - palfind
  commands:
    - palfind --version
    - echo GAATTC | palfind --revcomp --min-len 6 | grep IR_3-0-0

about:
  # The project has no site yet; this is the page that bioconda gives each recipe.
  home: https://bioconda.github.io/recipes/palfind/README.html
  license: MIT AND LicenseRef-ViennaRNA
  license_family: OTHER
  license_file:
    - LICENSE
    - packaging/THIRD-PARTY-NOTICES.txt
  summary: Find inverted repeats, hairpins and palindromes, with mismatches, indels and wildcards

extra:
  additional-platforms:
    - linux-aarch64
    - osx-arm64
