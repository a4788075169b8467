require('./upgrade').testUpgradeFrom('582da4d', /^0\.2\./);
