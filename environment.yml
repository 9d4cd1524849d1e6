# The same packages as pyproject.toml; a test keeps the two in step.
name: sharks
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - beautifulsoup4>=4.12
  - charset-normalizer>=3.4
  - filelock>=3.16
  - ipykernel>=6.29
  - ipython>=8.20
  - ipywidgets>=8.1
  - jinja2>=3.1
  - jupyter_client>=8.6
  - jupyterlab>=4.2
  - jupytext>=1.17
  - latex2mathml>=3.77
  - lmfit>=1.3.4
  - matplotlib>=3.9
  - nbconvert>=7.16.6
  - nbformat>=5.10
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2.2
  - papermill>=2.6
  - pillow>=10
  - python-calamine>=0.4
  - python-docx>=1.1
  - scipy>=1.13
  - seaborn>=0.13
  - statsmodels>=0.14.2
  - tomlkit>=0.13
  - tqdm>=4.66
  - xlrd>=2.0.1
  - hypothesis>=6.100
  - pytest>=8
  - pytest-xdist>=3.6
  - pip
  - pip:
      - --editable .
