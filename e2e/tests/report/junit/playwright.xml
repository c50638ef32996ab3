<testsuites id="" name="" tests="4" failures="1" skipped="0" errors="0" time="7.1851449999999994">
<testsuite name="shop.spec.js" timestamp="2026-12-21T05:15:05.325Z" hostname="desktop" tests="2" failures="1" skipped="0" time="0.99" errors="0">
<testcase name="cart › fails on desktop" classname="shop.spec.js" time="0.474">
<system-out>
<![CDATA[
[[ATTACHMENT|test-results/shop-cart-fails-on-desktop-desktop/test-failed-1.png]]

[[ATTACHMENT|test-results/shop-cart-fails-on-desktop-desktop/error-context.md]]
]]>
</system-out>
<rerunFailure message="expect(received).toBe(expected) // Object.is equality" type="expect.toBe" time="0.497">
<stackTrace>
<![CDATA[Error: expect(received).toBe(expected) // Object.is equality

Expected: "phone"
Received: "desktop"
    at shop.spec.js:2:129]]>
</stackTrace>
<system-out>
<![CDATA[
[[ATTACHMENT|test-results/shop-cart-fails-on-desktop-desktop-retry1/test-failed-1.png]]

[[ATTACHMENT|test-results/shop-cart-fails-on-desktop-desktop-retry1/error-context.md]]
]]>
</system-out>
</rerunFailure>
<failure message="expect(received).toBe(expected) // Object.is equality" type="expect.toBe">
<![CDATA[  [desktop] › shop.spec.js:2:27 › cart › fails on desktop ──────────────────────────────────────────

    Error: expect(received).toBe(expected) // Object.is equality

    Expected: "phone"
    Received: "desktop"

      1 | const {test,expect}=require('@playwright/test');
    > 2 | test.describe('cart',()=>{test('fails on desktop',async({page},i)=>{await page.setContent('<h1>Hi</h1>');expect(i.project.name).toBe('phone')});test('flaky',({},i)=>expect(i.retry).toBe(1))});
        |                                                                                                                                 ^
      3 |
        at shop.spec.js:2:129

    attachment #1: screenshot (image/png) ──────────────────────────────────────────────────────────
    test-results/shop-cart-fails-on-desktop-desktop/test-failed-1.png
    ────────────────────────────────────────────────────────────────────────────────────────────────

    Error Context: test-results/shop-cart-fails-on-desktop-desktop/error-context.md

    Retry #1 ───────────────────────────────────────────────────────────────────────────────────────

    Error: expect(received).toBe(expected) // Object.is equality

    Expected: "phone"
    Received: "desktop"

      1 | const {test,expect}=require('@playwright/test');
    > 2 | test.describe('cart',()=>{test('fails on desktop',async({page},i)=>{await page.setContent('<h1>Hi</h1>');expect(i.project.name).toBe('phone')});test('flaky',({},i)=>expect(i.retry).toBe(1))});
        |                                                                                                                                 ^
      3 |
        at shop.spec.js:2:129

    attachment #1: screenshot (image/png) ──────────────────────────────────────────────────────────
    test-results/shop-cart-fails-on-desktop-desktop-retry1/test-failed-1.png
    ────────────────────────────────────────────────────────────────────────────────────────────────

    Error Context: test-results/shop-cart-fails-on-desktop-desktop-retry1/error-context.md
]]>
</failure>
</testcase>
<testcase name="cart › flaky" classname="shop.spec.js" time="0.008">
<flakyFailure message="expect(received).toBe(expected) // Object.is equality" type="expect.toBe" time="0.011">
<stackTrace>
<![CDATA[Error: expect(received).toBe(expected) // Object.is equality

Expected: 1
Received: 0
    at shop.spec.js:2:182]]>
</stackTrace>
<system-out>
<![CDATA[
[[ATTACHMENT|test-results/shop-cart-flaky-desktop/error-context.md]]
]]>
</system-out>
</flakyFailure>
</testcase>
</testsuite>
<testsuite name="shop.spec.js" timestamp="2026-12-21T05:15:05.325Z" hostname="phone" tests="2" failures="0" skipped="0" time="0.45" errors="0">
<testcase name="cart › fails on desktop" classname="shop.spec.js" time="0.431">
</testcase>
<testcase name="cart › flaky" classname="shop.spec.js" time="0.008">
<flakyFailure message="expect(received).toBe(expected) // Object.is equality" type="expect.toBe" time="0.011">
<stackTrace>
<![CDATA[Error: expect(received).toBe(expected) // Object.is equality

Expected: 1
Received: 0
    at shop.spec.js:2:182]]>
</stackTrace>
<system-out>
<![CDATA[
[[ATTACHMENT|test-results/shop-cart-flaky-phone/error-context.md]]
]]>
</system-out>
</flakyFailure>
</testcase>
</testsuite>
</testsuites>