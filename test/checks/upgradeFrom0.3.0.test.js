require('./upgrade').testUpgradeFrom('e0f95a8', /^0\.3\./);
