from rhythmlab.compiled import ContentLocator


def test_a_file_that_has_moved_does_not_load_the_kernels_of_its_old_place(tmp_path):
    """Those import the old module, which an upgrade has taken away."""
    source = tmp_path / "order.py"
    source.write_text("def kernel(): pass\n")

    def folder_of(module):
        def function():
            pass

        function.__module__ = module
        return ContentLocator(function, str(source)).get_cache_path()

    assert folder_of("rhythmlab.old.order") == folder_of("rhythmlab.old.order")
    assert folder_of("rhythmlab.old.order") != folder_of("rhythmlab.new.order")
