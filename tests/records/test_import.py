import subprocess
import sys

# A finder is asked about each module as it is imported, so it sees an entry that is only there for
# a moment. It refuses pandas, as on a machine that has none.
HOST = """
import sys

class Spy:
    planted = False

    def find_spec(self, name, path=None, target=None):
        Spy.planted |= "pandas" in sys.modules
        if name == "pandas":
            raise ModuleNotFoundError(name)

sys.meta_path.insert(0, Spy())
import axlegauge.records.db.store
print("sqlite_utils" in sys.modules, Spy.planted, "pandas" in sys.modules)
"""


def test_importing_the_store_never_puts_a_false_pandas_among_its_hosts_modules():
    done = subprocess.run([sys.executable, "-c", HOST], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["True", "False", "False"]
