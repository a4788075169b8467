require('./upgrade').testUpgradeFrom('5139c57', /^(?!0\.[23]\.)/);
