<?xml version="1.0" encoding="UTF-8"?>
<testsuite xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="https://maven.apache.org/surefire/maven-surefire-plugin/xsd/surefire-test-report-3.0.xsd" version="3.0" name="shop.CartTest" time="0.015" tests="3" errors="1" skipped="0" failures="1">
  <properties>
  </properties>
  <testcase name="breaks" classname="shop.CartTest" time="0.028">
    <error type="java.lang.IllegalStateException"><![CDATA[java.lang.IllegalStateException
	at shop.CartTest.breaks(CartTest.java:2)
]]></error>
    <rerunError type="java.lang.IllegalStateException">
      <stackTrace><![CDATA[java.lang.IllegalStateException
	at shop.CartTest.breaks(CartTest.java:2)
]]></stackTrace>
    </rerunError>
  </testcase>
  <testcase name="passes" classname="shop.CartTest" time="0.001"/>
  <testcase name="fails" classname="shop.CartTest" time="0.015">
    <failure message="expected: &lt;1&gt; but was: &lt;2&gt;" type="org.opentest4j.AssertionFailedError"><![CDATA[org.opentest4j.AssertionFailedError: expected: <1> but was: <2>
	at shop.CartTest.fails(CartTest.java:2)
]]></failure>
    <system-out><![CDATA[hello
]]></system-out>
    <rerunFailure message="expected: &lt;1&gt; but was: &lt;2&gt;" type="org.opentest4j.AssertionFailedError">
      <stackTrace><![CDATA[org.opentest4j.AssertionFailedError: expected: <1> but was: <2>
	at shop.CartTest.fails(CartTest.java:2)
]]></stackTrace>
      <system-out><![CDATA[hello
]]></system-out>
    </rerunFailure>
  </testcase>
  <testcase name="flaky" classname="shop.CartTest" time="0.003">
    <flakyFailure message="expected: &lt;true&gt; but was: &lt;false&gt;" type="org.opentest4j.AssertionFailedError">
      <stackTrace><![CDATA[org.opentest4j.AssertionFailedError: expected: <true> but was: <false>
	at shop.CartTest.flaky(CartTest.java:2)
]]></stackTrace>
    </flakyFailure>
  </testcase>
  <testcase name="skipped" classname="shop.CartTest" time="0.0">
    <skipped message="later"/>
  </testcase>
</testsuite>
