// The tasks are written in jest-limelight's words, so only frames need a name.
module.exports = ({ $, $$, by, PageObject, Widget }) => {
  function frameIn(owner, [selector, ...deeper]) {
    if (deeper.length === 0) return owner.$.frame(selector);
    class Content extends Widget {
      inner = frameIn(this, deeper);
    }
    return owner.$.frame(selector, Content).inner;
  }

  return { $, $$, by, expect, page, frame: (...selectors) => frameIn(new PageObject(), selectors) };
};
