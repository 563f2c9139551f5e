"""Wine itself, on which the other tests here depend."""


def test_a_program_starts_wherever_linux_puts_its_heap(machine, monkeypatch):
    """Windows keeps a page at 0x7ffe0000. Unless Wine's preloader reserves it, the heap may get there first.

    That stops about one start in 7,000. A heap of 512 MB makes it one in 20.
    """
    monkeypatch.setitem(machine.environment, "MALLOC_TOP_PAD_", str(2**29))
    answers = {machine.run("cmd", "/c", "echo", "started", check=False).text for _ in range(150)}
    assert answers == {"started\n"}
