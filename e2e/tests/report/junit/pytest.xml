<?xml version="1.0" encoding="utf-8"?><testsuites name="pytest tests"><testsuite name="pytest" errors="1" failures="3" skipped="2" tests="6" time="0.045" timestamp="2026-12-21T05:15:56.871553+00:00"><testcase classname="test_shop" name="test_passes" time="0.001"><properties><property name="owner" value="web" /></properties><system-out>--------------------------------- Captured Log ---------------------------------

--------------------------------- Captured Out ---------------------------------

</system-out><system-err>--------------------------------- Captured Err ---------------------------------

</system-err></testcase><testcase classname="test_shop" name="test_fails" time="0.001"><failure message="assert 1 == 2">test_shop.py:15: in test_fails
    def test_fails(): print('hello'); assert 1 == 2
                                      ^^^^^^^^^^^^^
E   assert 1 == 2</failure><system-out>--------------------------------- Captured Log ---------------------------------

--------------------------------- Captured Out ---------------------------------
hello

</system-out><system-err>--------------------------------- Captured Err ---------------------------------

</system-err></testcase><testcase classname="test_shop" name="test_fails_twice" time="0.000"><failure message="assert False">test_shop.py:16: in test_fails_twice
    def test_fails_twice(bad): assert False
                               ^^^^^^^^^^^^
E   assert False</failure></testcase><testcase classname="test_shop" name="test_fails_twice" time="0.000"><error message="failed on teardown with &quot;RuntimeError: cannot drop&quot;">test_shop.py:6: in bad
    raise RuntimeError('cannot drop')
E   RuntimeError: cannot drop</error><system-out>--------------------------------- Captured Log ---------------------------------

--------------------------------- Captured Out ---------------------------------

</system-out><system-err>--------------------------------- Captured Err ---------------------------------

</system-err></testcase><testcase classname="test_shop" name="test_expected" time="0.000"><skipped type="pytest.xfail" message="not yet" /><system-out>--------------------------------- Captured Log ---------------------------------

--------------------------------- Captured Out ---------------------------------

</system-out><system-err>--------------------------------- Captured Err ---------------------------------

</system-err></testcase><testcase classname="test_shop" name="test_skipped" time="0.000"><skipped type="pytest.skip" message="later">test_shop.py:19: later</skipped><system-out>--------------------------------- Captured Log ---------------------------------

--------------------------------- Captured Out ---------------------------------

</system-out><system-err>--------------------------------- Captured Err ---------------------------------

</system-err><system-out>--------------------------------- Captured Log ---------------------------------

--------------------------------- Captured Out ---------------------------------

</system-out><system-err>--------------------------------- Captured Err ---------------------------------

</system-err></testcase><testcase classname="test_shop" name="test_flaky" time="0.000"><failure message="assert 1 &gt; 1">test_shop.py:24: in test_flaky
    assert n[0]&gt;1
E   assert 1 &gt; 1</failure><system-out>--------------------------------- Captured Log ---------------------------------

--------------------------------- Captured Out ---------------------------------

</system-out><system-err>--------------------------------- Captured Err ---------------------------------

</system-err></testcase></testsuite></testsuites>