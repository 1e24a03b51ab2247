import os
import subprocess
import sys


def test_help_loads_nothing_heavy_and_a_users_models_file_is_harmless(tmp_path):
    (tmp_path / "models.py").write_text("raise SystemExit('imported')")
    program = (
        "import sys, designer, designer.cli.main as m; m.run(['--help']);"
        "assert not {'numpy', 'numba', 'ortools', 'scipy', 'rich'} & set(sys.modules);"
        "assert designer.solve(J=6, L=8, dv=3, backend='sat')"
    )
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True, env=os.environ)
