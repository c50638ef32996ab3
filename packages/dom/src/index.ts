export { findAll, nearby, type Candidate, type Finding, type Query, type RoleStates } from './finding';
export { bestMatches, listed, matches, quoted, tidy, type Matches, type TextMatch } from './matching';
export { roles, type Roles } from './roles';
export { TextReader, textOf } from './text';
export { ancestorsOf, closest, descendantsOf, isElement, isInside, isText, parentOf, tagOf } from './tree';
export { isVisible, rectsOf } from './visibility';
export { locatorFor, parseLocator } from './locators';
export { outlineOf } from './outline';
export { documentOf, restore, type Restored, type Side } from './restore';
