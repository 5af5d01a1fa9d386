-- Rows as schema 3 stores them. This file never changes once that schema is released.
INSERT INTO drives (number, sectors, floppy_type, floppy_fill) VALUES (5, 20480, 0, 0), (6, 20480, 0, 0);
INSERT INTO sectors (place, checksum, data) VALUES (393226, 856453525, x'41');
INSERT INTO accounts (id, name, role, password)
  VALUES (1, 'ada', 'operator', 'scrypt$1024$8$1$AQEBAQEBAQEBAQEBAQEBAQ==$33n051XNHM3+rAWl3UFMCgi2wdoLB8123QxLbCHq9Dk=');
INSERT INTO tokens (hash, account, purpose, created)
  VALUES (x'fa97924f07882547f5baea891f77cb5bada1b2256c35a5e5b23d13423e4624ea', 1, 'invitation', 0);
INSERT INTO holdings (name, json) VALUES
  ('slots', '[{"id":"old","number":3,"account":1,"keys":["an-old-key"],"owesReset":false}]'),
  ('disk-tables', '[{"slave":3,"drives":[{"entry":{"drive":6,"offset":0,"sectors":100,"directorySectors":4,"exclusive":true,"readOnly":false},"busy":[[10,10]]}]}]'),
  ('file-locks', '{"lastHandle":9,"files":[{"handle":8,"drive":6,"address":10,"openers":[3],"lockedBy":3}]}'),
  ('drive-locks', '[{"drive":6,"value":3,"setBy":3}]');
INSERT INTO answers (slot, count, contents, frames)
  VALUES ('old', 1, '[[7,36]]', x'070000000303090000000000000000000000000000000000000000000000000000000000');
INSERT INTO origins (segment, format, container, system_tracks) VALUES ('GAMES', 'kpii', 'imd', x'18fe');
