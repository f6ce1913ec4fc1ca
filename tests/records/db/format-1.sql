-- A store as format 1 wrote it: a simulated bench record with its calibration, and an import.
BEGIN TRANSACTION;
CREATE TABLE "_sqlite_migrations" (
   "id" INTEGER PRIMARY KEY,
   "migration_set" TEXT,
   "name" TEXT,
   "applied_at" TEXT
);
INSERT INTO "_sqlite_migrations" VALUES(1,'axlegauge','v1_records_and_calibrations','2026-12-21 18:14:38.292386+00:00');
CREATE TABLE assessments (
            record INTEGER PRIMARY KEY REFERENCES records (key),
            document TEXT NOT NULL
        );
INSERT INTO "assessments" VALUES(1,'{"channels":[{"name":"spring_seat","verdict":"Median life: 11.5 hours.","life_status":"estimate","life_blocks":138000.8311490904,"life_hours":11.53228364433883,"life_km":null,"damage":7.2463331682375246e-6,"damage_done":6.6335427053394945e-6,"endurance_margin":0.8044975025362642,"samples":267,"missed":0,"duration_s":0.3008403701189841,"cycles":3.0,"min_stress_mpa":-0.07897821442415368,"max_stress_mpa":320.1207319405822,"plane_deg":null,"by_rule":{"haibach":{"damage":7.2463331682375246e-6,"life_blocks":138000.8311490904,"life_hours":11.53228364433883,"life_km":null},"miner":{"damage":7.2463331682375246e-6,"life_blocks":138000.8311490904,"life_hours":11.53228364433883,"life_km":null},"elementary":{"damage":7.2463331682375246e-6,"life_blocks":138000.8311490904,"life_hours":11.53228364433883,"life_km":null}},"warnings":[]}],"critical_channel":"spring_seat","simulated":true,"settings":{"material":"10khsnd-housing","endurance_limit_mpa":140.0,"knee_cycles":1060000.0,"slope":4.336,"psi":0.087,"mean_stress":"linear","rule":"haibach","residue":"repeat","survival":0.5,"distance_km":null,"calibration":"3d286f5e-64fb-4df8-ba9f-2e71b2aaa0f2","modulus_mpa":null,"coefficient_mpa_per_kn":null,"static_load_kn":null,"unsprung_mass_kg":null}}');
INSERT INTO "assessments" VALUES(2,'{"channels":[{"name":"load_kn","verdict":"Median life: 251 hours.","life_status":"estimate","life_blocks":225762.06392615222,"life_hours":250.8467376957247,"life_km":null,"damage":4.429442141914084e-6,"damage_done":2.3181027361282286e-6,"endurance_margin":0.7,"samples":4,"missed":1,"duration_s":4.0,"cycles":1.0,"min_stress_mpa":-200.0,"max_stress_mpa":200.0,"plane_deg":null,"by_rule":{"haibach":{"damage":4.429442141914084e-6,"life_blocks":225762.06392615222,"life_hours":250.8467376957247,"life_km":null},"miner":{"damage":4.429442141914084e-6,"life_blocks":225762.06392615222,"life_hours":250.8467376957247,"life_km":null},"elementary":{"damage":4.429442141914084e-6,"life_blocks":225762.06392615222,"life_hours":250.8467376957247,"life_km":null}},"warnings":["Missing samples: 1 (20 %). Counting went on across the gaps. Their time and distance are left out of the life."]}],"critical_channel":"load_kn","simulated":false,"settings":{"material":"10khsnd-housing","endurance_limit_mpa":140.0,"knee_cycles":1060000.0,"slope":4.336,"psi":0.087,"mean_stress":"linear","rule":"haibach","residue":"repeat","survival":0.5,"distance_km":null,"calibration":null,"modulus_mpa":null,"coefficient_mpa_per_kn":0.8,"static_load_kn":null,"unsprung_mass_kg":null}}');
CREATE TABLE blocks (
            channel INTEGER NOT NULL REFERENCES channels (key),
            start_s REAL NOT NULL,
            period_s REAL NOT NULL,
            length INTEGER NOT NULL,
            missed INTEGER NOT NULL,
            low REAL,
            high REAL,
            encoding INTEGER NOT NULL,
            checksum INTEGER NOT NULL,
            data BLOB NOT NULL,
            UNIQUE (channel, start_s)
        );
INSERT INTO "blocks" VALUES(1,4.77647929416048777628e-04,1.12674295924713161777e-03,267,0,-5267.0,1297.0,1,3332413258,X'789C6360200442BD721A7A56CC3BB4E7C18133570E5D397160C9941925253E51227CAF4E6C9A56156422C4AC1F983A7BF9D99F1FC5DD7D934BEB97EE5DBEFBE8F9CB7BAFDFDEBA79EBFCE913A3D35DF579BF5E3F3ABD31D2519A5FCE23AA6BDAB1371F78DC9C5262A64C5AB267D39943E76E9D3A71E4CC9255CB3AF2F2828C54F8EE1C5B322721C28293D734B872FAFA8BBFD9E51DA3B34BFBA76FDD7971FBD1EB97CFEE3DBF74E5FAFEC64C577FD3EF5F4F1FEECF4F57D5E4D1F2C9EA9B73EE0517834F505049CB862907B69CB874EDCCA90BBB0EED98376B424E81919518C7A35D33A6C478890949DA27562FDEFEF0BBA8B0776265EECCA5DBD75E3C7EFAFAF9ADA78FEF5FDA3EB136DFDB5C9AF7E3D1C54BE323B599399C3C2A3AD65CF9F44BC648911117C008359C2A49538BA1985AE692623036930165F28D97');
INSERT INTO "blocks" VALUES(2,0.0,1.0,5,1,-250.0,250.0,2,506035999,X'789C5360C0061C1C1818F2F381F40106001164027F');
CREATE TABLE calibrations (
            key INTEGER PRIMARY KEY AUTOINCREMENT,
            id TEXT NOT NULL UNIQUE,
            simulated INTEGER NOT NULL,
            housing TEXT NOT NULL,
            identity TEXT NOT NULL,
            document TEXT NOT NULL
        );
INSERT INTO "calibrations" VALUES(1,'3d286f5e-64fb-4df8-ba9f-2e71b2aaa0f2',1,'Simulated housing, SIM-1','sim-1','{"id":"3d286f5e-64fb-4df8-ba9f-2e71b2aaa0f2","version":1,"created_at":"2026-12-21T18:14:38Z","simulated":true,"setup":{"housing":{"name":"Simulated housing","serial":"SIM-1","rated_load_kn":160.0,"material":"10khsnd-housing","modulus_mpa":210000.0,"poisson":0.3,"yield_mpa":390.0,"mount":"bench"},"gauges":[{"name":"spring_seat","position":"Underside, at the spring seat","bridge":"quarter","gauge_factor":2.1,"gauge_factor_tolerance_percent":1.0,"resistance_ohm":350.0,"lead_ohm":1.2,"hot_spot_factor":1.0,"coefficient_mpa_per_kn":0.8}],"load_cells":[],"rosettes":[]},"channels":[{"name":"spring_seat","front_end":{"address":72,"inputs":"A0-A1","range_v":1.024,"amplifier_gain":101.0,"excitation_v":2.5,"saturation_v":null},"gauge":{"bridge":{"kind":"quarter","gauge_factor":2.1,"resistance_ohm":350.0,"lead_ohm":1.2,"poisson":0.3},"modulus_mpa":210000.0,"coefficient_mpa_per_kn":0.8,"hot_spot_factor":1.0},"load_cell":null,"zero":{"counts":1295.3783783783783,"noise_counts":3.730333545587352,"samples":444},"shunt":{"method":"relay","resistance_ohm":100000.0,"before":{"counts":1295.3783783783783,"noise_counts":3.730333545587352,"samples":444},"reading":{"counts":8469.202702702703,"noise_counts":3.5500782749766464,"samples":444}},"static_load_kn":0.0}],"unused":[],"reference":null,"points":[],"review":{"grade":"doubtful","verdict":"Usable, with the warnings below. The critical gauge is spring_seat.","critical_gauge":"spring_seat","warnings":[],"gauges":[{"name":"spring_seat","source":"typed","coefficient_mpa_per_kn":0.8,"fit":null,"previous_mpa_per_kn":null,"change_percent":null,"warnings":[]}],"rosettes":[],"shunts":[{"name":"spring_seat","status":"ok","detail":"100 kΩ by relay: the gain is +1.65 % off nominal, which is corrected.","gain":1.0164608934783441,"polarity":"normal"}],"steps":[],"limit":{"axle_load_kn":390.0,"value":null,"gauge":"spring_seat","warning":null},"previous":null,"previous_at":null}}');
CREATE TABLE channels (
            key INTEGER PRIMARY KEY AUTOINCREMENT,
            record INTEGER NOT NULL REFERENCES records (key),
            name TEXT NOT NULL,
            unit TEXT NOT NULL,
            front_end TEXT,
            samples INTEGER NOT NULL DEFAULT 0,
            missed INTEGER NOT NULL DEFAULT 0,
            start_s REAL,
            end_s REAL,
            UNIQUE (record, name)
        );
INSERT INTO "channels" VALUES(1,1,'spring_seat','counts','{"address":72,"inputs":"A0-A1","range_v":1.024,"amplifier_gain":101.0,"excitation_v":2.5,"saturation_v":null}',267,0,4.77647929416048777628e-04,3.01318018048400193542e-01);
INSERT INTO "channels" VALUES(2,2,'load_kn','kN',NULL,4,1,0.0,5.0);
CREATE TABLE drafts (
            simulated INTEGER PRIMARY KEY,
            document TEXT NOT NULL
        );
CREATE TABLE events (
            key INTEGER PRIMARY KEY AUTOINCREMENT,
            record INTEGER NOT NULL REFERENCES records (key),
            time_s REAL NOT NULL,
            kind TEXT NOT NULL,
            channel TEXT,
            detail TEXT NOT NULL
        );
CREATE TABLE records (
            key INTEGER PRIMARY KEY AUTOINCREMENT,
            id TEXT NOT NULL UNIQUE,
            name TEXT NOT NULL,
            state TEXT NOT NULL,
            simulated INTEGER NOT NULL,
            started_at TEXT NOT NULL,
            calibration TEXT REFERENCES calibrations (id),
            road TEXT,
            distance_km REAL,
            origin TEXT
        );
INSERT INTO "records" VALUES(1,'dfa53fde-6c69-4201-a816-3884d9a9eb91','bench','complete',1,'2026-12-21T18:14:38Z','3d286f5e-64fb-4df8-ba9f-2e71b2aaa0f2',NULL,NULL,NULL);
INSERT INTO "records" VALUES(2,'769933ed-3a1c-4cd0-b2b4-9f1c23d38e8f','ride','complete',0,'2026-12-21T18:14:38Z',NULL,NULL,5.0,'{"file":"ride.csv","timed":true,"material":"10khsnd-housing","conversion":{"modulus_mpa":null,"coefficient_mpa_per_kn":0.8,"static_load_kn":null,"unsprung_mass_kg":null},"warnings":{"load_kn":[]}}');
CREATE UNIQUE INDEX "idx__sqlite_migrations_migration_set_name"
    ON "_sqlite_migrations" ("migration_set", "name");
CREATE TRIGGER calibrations_never_change BEFORE UPDATE ON calibrations BEGIN
            SELECT RAISE(ABORT, 'a saved calibration never changes');
        END;
CREATE INDEX block_extremes
            ON blocks (channel, start_s, period_s, length, missed, low, high);
CREATE INDEX events_by_record ON events (record);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('calibrations',1);
INSERT INTO "sqlite_sequence" VALUES('records',2);
INSERT INTO "sqlite_sequence" VALUES('channels',2);
COMMIT;
PRAGMA application_id = 1096305735;
PRAGMA user_version = 1;
