BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('0001');
CREATE TABLE attempts (
	id INTEGER NOT NULL, 
	campaign_id TEXT NOT NULL, 
	"key" TEXT, 
	label TEXT NOT NULL, 
	worker TEXT NOT NULL, 
	started DOUBLE NOT NULL, 
	seconds DOUBLE NOT NULL, 
	error TEXT, 
	CONSTRAINT pk_attempts PRIMARY KEY (id), 
	CONSTRAINT fk_attempts_campaign_id FOREIGN KEY(campaign_id) REFERENCES campaigns (id) ON DELETE CASCADE
);
INSERT INTO "attempts" VALUES(1,'945733c80faf94da',NULL,'reduction','worker/1',1.79787449174380588529e+09,1.42776966094970703125e-01,NULL);
INSERT INTO "attempts" VALUES(2,'945733c80faf94da','85e4ed4a7ca8bed68c9cf7ee0365b2779690d2c8fc8d44b3648e01a5af5e63de','n=9','worker/1',1.79787449196687269207e+09,3.86960120004005148075e-02,NULL);
INSERT INTO "attempts" VALUES(3,'945733c80faf94da','7d8d184760ed1d35284e2003a19d3fda63e0b29b37fa181d24c73b53bf43c9b6','n=10','worker/1',1.79787449200556874277e+09,2.60128799982339842244e-03,NULL);
INSERT INTO "attempts" VALUES(4,'945733c80faf94da','398b4c7f71ff8d9ed96cf72083736b0a23fd39f7b5caacba956c3b7b0f4c65e8','n=11','worker/1',1797874492.00817,2.13577999966219067573e-03,NULL);
INSERT INTO "attempts" VALUES(5,'945733c80faf94da','ea1f5d59438c7f6ddd674088f8686df9ee5ecd926b44d18124542266a39aec2f','n=12','worker/1',1.79787449201030588149e+09,2.6315029999750549905e-03,NULL);
INSERT INTO "attempts" VALUES(6,'945733c80faf94da','7c8d17c5ee1d63ae80df64a1af01a35e16b59d94427e8f73e5b77051aa998788','n=13','worker/1',1.7978744920129373073e+09,2.35675600015383679419e-03,NULL);
INSERT INTO "attempts" VALUES(7,'945733c80faf94da','be07fe9ecb9a16dbd89913d4f18759d2859aca8e49566ebd19d271b273125d9d','n=14','worker/1',1.79787449201529407494e+09,2.54471400057809660211e-03,NULL);
INSERT INTO "attempts" VALUES(8,'945733c80faf94da','b9848c5d28b402757400695773aca48e6ca1c9c252f497ca50005101ea688633','n=15','worker/1',1.79787449201783871653e+09,2.55605100028333254158e-03,NULL);
INSERT INTO "attempts" VALUES(9,'945733c80faf94da','72407f4ac5eafa0468e010a7408eecf3207063c9c4133c7a6c60283213d39b48','n=16','worker/1',1.79787449202039480208e+09,0.00216832699970837,NULL);
INSERT INTO "attempts" VALUES(10,'945733c80faf94da','aaec349a8fb6cc02c9e61dde579af45dd91d1036d448906234056e3020cb1ead','n=17','worker/1',1.79787449204699134822e+09,4.65632800023740855976e-03,NULL);
INSERT INTO "attempts" VALUES(11,'945733c80faf94da','3dad758186ee7fb4ce0443d3ea44e486cfb248683c390d7f4196fbfcda92b435','n=18','worker/1',1.79787449205164766305e+09,2.19929399918328272178e-03,NULL);
INSERT INTO "attempts" VALUES(12,'945733c80faf94da','21c670da812293980557be8b48148583443bd74a0e0f064c9cd0a023b20f8f3d','n=19','worker/1',1.79787449205384707454e+09,6.30508699941856320947e-03,NULL);
INSERT INTO "attempts" VALUES(13,'945733c80faf94da','e3880ce8f8514aa9a4dc6fa5d282a4d5d5639380fbba9c0c9f00e3602df8ce31','n=20','worker/1',1.79787449206015205382e+09,2.59354700028779916465e-03,NULL);
INSERT INTO "attempts" VALUES(14,'945733c80faf94da','d95e22f97a9ad6b5921d24be57af603ce78640944757c6533ed6ddbc7719dda8','n=21','worker/1',1.79787449206274557115e+09,2.49296800029696896672e-03,NULL);
INSERT INTO "attempts" VALUES(15,'945733c80faf94da','c73822dab571fde8a3ce8fca2b3576aefe740b700ba5366083a97d778253fd96','n=22','worker/1',1.79787449206523847582e+09,2.55551999998715473338e-03,NULL);
INSERT INTO "attempts" VALUES(16,'945733c80faf94da','4068132b615788009bbd6b4063f96458a000877ce56afb5388305bbce081c497','n=23','worker/1',1.79787449206779408449e+09,2.46786100069584790617e-03,NULL);
INSERT INTO "attempts" VALUES(17,'945733c80faf94da','657114ed98dce56afadb8d5055e3981ebe547cfb65e1dbe884fd5d268f7850ab','n=24','worker/1',1.79787449207026195528e+09,2.76209599996946053579e-03,NULL);
INSERT INTO "attempts" VALUES(18,'945733c80faf94da','2cca94d3cc301984796d8c9c8d4e3524db6779f0bdfaf289441d94d14d615f8f','n=25','worker/1',1.79787449209153270724e+09,3.18238799991377163678e-03,NULL);
INSERT INTO "attempts" VALUES(19,'945733c80faf94da','0830adecebcc6135a628af9a5f3a25d2acc6be8cb5f7b4e44dee2bad5e068120','n=1','worker/1',1.79787449194072961804e+09,4.06866769999396638013e-02,NULL);
INSERT INTO "attempts" VALUES(20,'945733c80faf94da','7543eaac0202010aab71600ddbf92db1c23fb065871a665b50d02a9d9d023d23','n=2','worker/1',1.79787449198141622546e+09,1.75499600027251290157e-03,NULL);
INSERT INTO "attempts" VALUES(21,'945733c80faf94da','f47937f6722d6398040a48c682d1dd4089aa5efe196185be1899ab67c478bea4','n=3','worker/1',1.79787449198317122456e+09,1.38874399999622255563e-03,NULL);
INSERT INTO "attempts" VALUES(22,'945733c80faf94da','136656f4e01364c1fd258c6eb19980e2e420786a670487a7d320eb6c8caaeb92','n=4','worker/1',1797874491.98456,1.41333999999915249645e-03,NULL);
INSERT INTO "attempts" VALUES(23,'945733c80faf94da','d4c451ae8a15564703fc606f9338c1356995dfa115c6d017bf09d824712b3821','n=5','worker/1',1.79787449198597335808e+09,1.59882500065577914938e-03,NULL);
INSERT INTO "attempts" VALUES(24,'945733c80faf94da','087f001c330520967f845946e10ae5cefcc6f32cdf11c0eac03b28b841eea161','n=6','worker/1',1.79787449198757219312e+09,1.4700550000270595774e-03,NULL);
INSERT INTO "attempts" VALUES(25,'945733c80faf94da','12ad2fea5390dd0fc66ae110eeae0c8b4c1d33e7c1621a0998f83b9326a7d62f','n=7','worker/1',1.7978744919890422821e+09,1.63155400059622479602e-03,NULL);
INSERT INTO "attempts" VALUES(26,'945733c80faf94da','f32012e80b6ce0b7c98423697dfa9af06bef446e900c38be5ba880da0748058b','n=8','worker/1',1.79787449199067378043e+09,1.63149299987708218395e-03,NULL);
INSERT INTO "attempts" VALUES(27,'945733c80faf94da',NULL,'reduction','worker/1',1.79787449217740678787e+09,1.46172046661376953125e-02,NULL);
INSERT INTO "attempts" VALUES(28,'945733c80faf94da','71459a04c644fce498a4268dd196d5eca1644c6f975a0ddb694a9db406be4ac9','n=64','worker/1',1.79787449220341467859e+09,5.71597499947529286146e-03,NULL);
INSERT INTO "attempts" VALUES(29,'945733c80faf94da','73eb6d5768f126d36f72fcd3667d85dd0baddbdc16c144d2336bab845939d590','n=97','worker/1',1.79787449220913076396e+09,7.05950300016411347314e-03,NULL);
INSERT INTO "attempts" VALUES(30,'945733c80faf94da',NULL,'reduction','worker/1',1797874492.237,4.00011539459228515625e-02,NULL);
INSERT INTO "attempts" VALUES(31,'945733c80faf94da',NULL,'proof','worker/1',1.79787449229115724562e+09,7.0855617523193359375e-02,NULL);
CREATE TABLE campaigns (
	serial INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	id TEXT NOT NULL, 
	family TEXT NOT NULL, 
	title TEXT NOT NULL, 
	filename TEXT NOT NULL, 
	family_text TEXT NOT NULL, 
	settings TEXT NOT NULL, 
	results TEXT NOT NULL, 
	sizes TEXT, 
	version TEXT NOT NULL, 
	budget INTEGER NOT NULL, 
	proof_budget INTEGER NOT NULL, 
	priority TEXT NOT NULL, 
	state TEXT NOT NULL, 
	problem TEXT, 
	derivation TEXT, 
	strikes INTEGER NOT NULL, 
	spent DOUBLE NOT NULL, 
	pace DOUBLE, 
	created DOUBLE NOT NULL, 
	finished DOUBLE, 
	CONSTRAINT ck_campaigns_problem CHECK ((state = 'failed') = (problem IS NOT NULL)), 
	CONSTRAINT ck_campaigns_priority CHECK (priority IN ('high', 'normal', 'low')), 
	CONSTRAINT ck_campaigns_derivation CHECK (state NOT IN ('proving', 'done') OR derivation IS NOT NULL), 
	CONSTRAINT ck_campaigns_state CHECK (state IN ('running', 'proving', 'done', 'failed', 'cancelled')), 
	CONSTRAINT uq_campaigns_id UNIQUE (id)
);
INSERT INTO "campaigns" VALUES(1,'945733c80faf94da','warren','Warren girder with 2n panels of length 2a','warren.yaml','name: warren
title: Warren girder with 2n panels of length 2a

parameters: [n >= 1]
symbols: {a: 2, h: 3, P: 1, EF: 1}
lengths:
  c: sqrt(a^2 + h^2)

joints:
  - B[i] at (2i*a, 0) for i = 0..2n
  - T[i] at ((2i-1)*a, h) for i = 1..2n

bars:
  chords:
    - B[i-1] -- B[i] for i = 1..2n
    - T[i] -- T[i+1] for i = 1..2n-1
  web:
    - B[i-1] -- T[i] -- B[i] for i = 1..2n

supports:
  - B[0] holds x, y
  - B[2n] holds y

loads:
  deck:
    - (0, -P) at B[i] for i = 1..2n-1
  middle:
    - (0, -P) at B[n]

results:
  deflection: displacement of B[n] along -y under deck
  deflection_middle: displacement of B[n] along -y under middle
','{}','["deflection"]',NULL,'0.1.0',1000,30,'normal','done',NULL,'{"campaign":"945733c80faf94da","family":"warren","settings":{},"symbols":["n","a","h","P","EF"],"results":{},"notes":[],"resultants":[],"residuals":{},"solves":27}',0,1.49256682001578155905e-01,5.84187009369685483761e-03,1.79787449169655942919e+09,1.79787449236623120309e+09);
CREATE TABLE demands (
	campaign_id TEXT NOT NULL, 
	"key" TEXT NOT NULL, 
	position INTEGER NOT NULL, 
	job TEXT NOT NULL, 
	label TEXT NOT NULL, 
	state TEXT NOT NULL, 
	ticket_id TEXT, 
	strikes INTEGER NOT NULL, 
	failure TEXT, 
	CONSTRAINT pk_demands PRIMARY KEY (campaign_id, "key"), 
	CONSTRAINT ck_demands_failure CHECK ((state = 'failed') = (failure IS NOT NULL)), 
	CONSTRAINT ck_demands_state CHECK (state IN ('open', 'done', 'failed')), 
	CONSTRAINT fk_demands_campaign_id FOREIGN KEY(campaign_id) REFERENCES campaigns (id) ON DELETE CASCADE, 
	CONSTRAINT fk_demands_key FOREIGN KEY("key") REFERENCES solves ("key"), 
	CONSTRAINT fk_demands_ticket_id FOREIGN KEY(ticket_id) REFERENCES tickets (id) ON DELETE SET NULL, 
	CONSTRAINT uq_demands_campaign_id_position UNIQUE (campaign_id, position)
);
INSERT INTO "demands" VALUES('945733c80faf94da','0830adecebcc6135a628af9a5f3a25d2acc6be8cb5f7b4e44dee2bad5e068120',1,'{"key":"0830adecebcc6135a628af9a5f3a25d2acc6be8cb5f7b4e44dee2bad5e068120","size":{"n":1},"values":{},"measures":["deflection"]}','n=1','done',NULL,0,NULL);
INSERT INTO "demands" VALUES('945733c80faf94da','7543eaac0202010aab71600ddbf92db1c23fb065871a665b50d02a9d9d023d23',2,'{"key":"7543eaac0202010aab71600ddbf92db1c23fb065871a665b50d02a9d9d023d23","size":{"n":2},"values":{},"measures":["deflection"]}','n=2','done',NULL,0,NULL);
INSERT INTO "demands" VALUES('945733c80faf94da','f47937f6722d6398040a48c682d1dd4089aa5efe196185be1899ab67c478bea4',3,'{"key":"f47937f6722d6398040a48c682d1dd4089aa5efe196185be1899ab67c478bea4","size":{"n":3},"values":{},"measures":["deflection"]}','n=3','done',NULL,0,NULL);
INSERT INTO "demands" VALUES('945733c80faf94da','136656f4e01364c1fd258c6eb19980e2e420786a670487a7d320eb6c8caaeb92',4,'{"key":"136656f4e01364c1fd258c6eb19980e2e420786a670487a7d320eb6c8caaeb92","size":{"n":4},"values":{},"measures":["deflection"]}','n=4','done',NULL,0,NULL);
INSERT INTO "demands" VALUES('945733c80faf94da','d4c451ae8a15564703fc606f9338c1356995dfa115c6d017bf09d824712b3821',5,'{"key":"d4c451ae8a15564703fc606f9338c1356995dfa115c6d017bf09d824712b3821","size":{"n":5},"values":{},"measures":["deflection"]}','n=5','done',NULL,0,NULL);
INSERT INTO "demands" VALUES('945733c80faf94da','087f001c330520967f845946e10ae5cefcc6f32cdf11c0eac03b28b841eea161',6,'{"key":"087f001c330520967f845946e10ae5cefcc6f32cdf11c0eac03b28b841eea161","size":{"n":6},"values":{},"measures":["deflection"]}','n=6','done',NULL,0,NULL);
INSERT INTO "demands" VALUES('945733c80faf94da','12ad2fea5390dd0fc66ae110eeae0c8b4c1d33e7c1621a0998f83b9326a7d62f',7,'{"key":"12ad2fea5390dd0fc66ae110eeae0c8b4c1d33e7c1621a0998f83b9326a7d62f","size":{"n":7},"values":{},"measures":["deflection"]}','n=7','done',NULL,0,NULL);
INSERT INTO "demands" VALUES('945733c80faf94da','f32012e80b6ce0b7c98423697dfa9af06bef446e900c38be5ba880da0748058b',8,'{"key":"f32012e80b6ce0b7c98423697dfa9af06bef446e900c38be5ba880da0748058b","size":{"n":8},"values":{},"measures":["deflection"]}','n=8','done',NULL,0,NULL);
INSERT INTO "demands" VALUES('945733c80faf94da','85e4ed4a7ca8bed68c9cf7ee0365b2779690d2c8fc8d44b3648e01a5af5e63de',9,'{"key":"85e4ed4a7ca8bed68c9cf7ee0365b2779690d2c8fc8d44b3648e01a5af5e63de","size":{"n":9},"values":{},"measures":["deflection"]}','n=9','done',NULL,0,NULL);
INSERT INTO "demands" VALUES('945733c80faf94da','7d8d184760ed1d35284e2003a19d3fda63e0b29b37fa181d24c73b53bf43c9b6',10,'{"key":"7d8d184760ed1d35284e2003a19d3fda63e0b29b37fa181d24c73b53bf43c9b6","size":{"n":10},"values":{},"measures":["deflection"]}','n=10','done',NULL,0,NULL);
INSERT INTO "demands" VALUES('945733c80faf94da','398b4c7f71ff8d9ed96cf72083736b0a23fd39f7b5caacba956c3b7b0f4c65e8',11,'{"key":"398b4c7f71ff8d9ed96cf72083736b0a23fd39f7b5caacba956c3b7b0f4c65e8","size":{"n":11},"values":{},"measures":["deflection"]}','n=11','done',NULL,0,NULL);
INSERT INTO "demands" VALUES('945733c80faf94da','ea1f5d59438c7f6ddd674088f8686df9ee5ecd926b44d18124542266a39aec2f',12,'{"key":"ea1f5d59438c7f6ddd674088f8686df9ee5ecd926b44d18124542266a39aec2f","size":{"n":12},"values":{},"measures":["deflection"]}','n=12','done',NULL,0,NULL);
INSERT INTO "demands" VALUES('945733c80faf94da','7c8d17c5ee1d63ae80df64a1af01a35e16b59d94427e8f73e5b77051aa998788',13,'{"key":"7c8d17c5ee1d63ae80df64a1af01a35e16b59d94427e8f73e5b77051aa998788","size":{"n":13},"values":{},"measures":["deflection"]}','n=13','done',NULL,0,NULL);
INSERT INTO "demands" VALUES('945733c80faf94da','be07fe9ecb9a16dbd89913d4f18759d2859aca8e49566ebd19d271b273125d9d',14,'{"key":"be07fe9ecb9a16dbd89913d4f18759d2859aca8e49566ebd19d271b273125d9d","size":{"n":14},"values":{},"measures":["deflection"]}','n=14','done',NULL,0,NULL);
INSERT INTO "demands" VALUES('945733c80faf94da','b9848c5d28b402757400695773aca48e6ca1c9c252f497ca50005101ea688633',15,'{"key":"b9848c5d28b402757400695773aca48e6ca1c9c252f497ca50005101ea688633","size":{"n":15},"values":{},"measures":["deflection"]}','n=15','done',NULL,0,NULL);
INSERT INTO "demands" VALUES('945733c80faf94da','72407f4ac5eafa0468e010a7408eecf3207063c9c4133c7a6c60283213d39b48',16,'{"key":"72407f4ac5eafa0468e010a7408eecf3207063c9c4133c7a6c60283213d39b48","size":{"n":16},"values":{},"measures":["deflection"]}','n=16','done',NULL,0,NULL);
INSERT INTO "demands" VALUES('945733c80faf94da','aaec349a8fb6cc02c9e61dde579af45dd91d1036d448906234056e3020cb1ead',17,'{"key":"aaec349a8fb6cc02c9e61dde579af45dd91d1036d448906234056e3020cb1ead","size":{"n":17},"values":{},"measures":["deflection"]}','n=17','done',NULL,0,NULL);
INSERT INTO "demands" VALUES('945733c80faf94da','3dad758186ee7fb4ce0443d3ea44e486cfb248683c390d7f4196fbfcda92b435',18,'{"key":"3dad758186ee7fb4ce0443d3ea44e486cfb248683c390d7f4196fbfcda92b435","size":{"n":18},"values":{},"measures":["deflection"]}','n=18','done',NULL,0,NULL);
INSERT INTO "demands" VALUES('945733c80faf94da','21c670da812293980557be8b48148583443bd74a0e0f064c9cd0a023b20f8f3d',19,'{"key":"21c670da812293980557be8b48148583443bd74a0e0f064c9cd0a023b20f8f3d","size":{"n":19},"values":{},"measures":["deflection"]}','n=19','done',NULL,0,NULL);
INSERT INTO "demands" VALUES('945733c80faf94da','e3880ce8f8514aa9a4dc6fa5d282a4d5d5639380fbba9c0c9f00e3602df8ce31',20,'{"key":"e3880ce8f8514aa9a4dc6fa5d282a4d5d5639380fbba9c0c9f00e3602df8ce31","size":{"n":20},"values":{},"measures":["deflection"]}','n=20','done',NULL,0,NULL);
INSERT INTO "demands" VALUES('945733c80faf94da','d95e22f97a9ad6b5921d24be57af603ce78640944757c6533ed6ddbc7719dda8',21,'{"key":"d95e22f97a9ad6b5921d24be57af603ce78640944757c6533ed6ddbc7719dda8","size":{"n":21},"values":{},"measures":["deflection"]}','n=21','done',NULL,0,NULL);
INSERT INTO "demands" VALUES('945733c80faf94da','c73822dab571fde8a3ce8fca2b3576aefe740b700ba5366083a97d778253fd96',22,'{"key":"c73822dab571fde8a3ce8fca2b3576aefe740b700ba5366083a97d778253fd96","size":{"n":22},"values":{},"measures":["deflection"]}','n=22','done',NULL,0,NULL);
INSERT INTO "demands" VALUES('945733c80faf94da','4068132b615788009bbd6b4063f96458a000877ce56afb5388305bbce081c497',23,'{"key":"4068132b615788009bbd6b4063f96458a000877ce56afb5388305bbce081c497","size":{"n":23},"values":{},"measures":["deflection"]}','n=23','done',NULL,0,NULL);
INSERT INTO "demands" VALUES('945733c80faf94da','657114ed98dce56afadb8d5055e3981ebe547cfb65e1dbe884fd5d268f7850ab',24,'{"key":"657114ed98dce56afadb8d5055e3981ebe547cfb65e1dbe884fd5d268f7850ab","size":{"n":24},"values":{},"measures":["deflection"]}','n=24','done',NULL,0,NULL);
INSERT INTO "demands" VALUES('945733c80faf94da','2cca94d3cc301984796d8c9c8d4e3524db6779f0bdfaf289441d94d14d615f8f',25,'{"key":"2cca94d3cc301984796d8c9c8d4e3524db6779f0bdfaf289441d94d14d615f8f","size":{"n":25},"values":{},"measures":["deflection"]}','n=25','done',NULL,0,NULL);
INSERT INTO "demands" VALUES('945733c80faf94da','71459a04c644fce498a4268dd196d5eca1644c6f975a0ddb694a9db406be4ac9',26,'{"key":"71459a04c644fce498a4268dd196d5eca1644c6f975a0ddb694a9db406be4ac9","size":{"n":64},"values":{},"measures":["deflection"]}','n=64','done',NULL,0,NULL);
INSERT INTO "demands" VALUES('945733c80faf94da','73eb6d5768f126d36f72fcd3667d85dd0baddbdc16c144d2336bab845939d590',27,'{"key":"73eb6d5768f126d36f72fcd3667d85dd0baddbdc16c144d2336bab845939d590","size":{"n":97},"values":{},"measures":["deflection"]}','n=97','done',NULL,0,NULL);
CREATE TABLE formulas (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	campaign_id TEXT NOT NULL, 
	"key" TEXT NOT NULL, 
	result TEXT NOT NULL, 
	position INTEGER NOT NULL, 
	parent_id INTEGER, 
	statuses TEXT NOT NULL, 
	preview TEXT NOT NULL, 
	created DOUBLE NOT NULL, 
	formula TEXT NOT NULL, 
	certificate TEXT, 
	CONSTRAINT fk_formulas_campaign_id FOREIGN KEY(campaign_id) REFERENCES campaigns (id) ON DELETE CASCADE, 
	CONSTRAINT fk_formulas_parent_id FOREIGN KEY(parent_id) REFERENCES formulas (id) ON DELETE CASCADE, 
	CONSTRAINT uq_formulas_campaign_id_key UNIQUE (campaign_id, "key")
);
INSERT INTO "formulas" VALUES(1,'945733c80faf94da','f73b6537bc72d20b214fdace9b1f54e9a09fd89c2ea759e802a71449cfcc4670','deflection',0,NULL,'proved','P*(a**3*n**2*(10*n**2 - 1)/3 + n**2*(a**2 + h**2)**(3/2))/(EF*h**2)',1.79787449236362981792e+09,'{"statement":"displacement of B[n] along -y under deck","parameters":{"n":1},"symbols":["n","a","h","P","EF"],"samples":{"a":"2","h":"3","P":"1","EF":"1"},"lengths":{"c":"sqrt(a**2 + h**2)"},"cases":[{"when":"True","regions":[{"n":{"first":1}}],"status":"proved","expression":"P*(a**3*n**2*(10*n**2 - 1)/3 + n**2*(a**2 + h**2)**(3/2))/(EF*h**2)","latex":"\\frac{P \\left(\\frac{a^{3} n^{2} \\left(10 n^{2} - 1\\right)}{3} + n^{2} \\left(a^{2} + h^{2}\\right)^{\\frac{3}{2}}\\right)}{EF h^{2}}","certified":true,"written":"P*(C1*a^3 + C2*c^3)/(h^2*EF)","coefficients":[{"name":"C1","of":"a^3","expression":"n**2*(10*n**2 - 1)/3","terms":[{"size":{"n":1},"value":"3"},{"size":{"n":2},"value":"52"},{"size":{"n":3},"value":"267"},{"size":{"n":4},"value":"848"},{"size":{"n":5},"value":"2075"},{"size":{"n":6},"value":"4308"},{"size":{"n":7},"value":"7987"},{"size":{"n":8},"value":"13632"},{"size":{"n":9},"value":"21843"},{"size":{"n":10},"value":"33300"}],"recurrences":[{"parameter":"n","step":1,"weights":["5","-10","10","-5","1"]}]},{"name":"C2","of":"c^3","expression":"n**2","terms":[{"size":{"n":1},"value":"1"},{"size":{"n":2},"value":"4"},{"size":{"n":3},"value":"9"},{"size":{"n":4},"value":"16"},{"size":{"n":5},"value":"25"},{"size":{"n":6},"value":"36"},{"size":{"n":7},"value":"49"},{"size":{"n":8},"value":"64"},{"size":{"n":9},"value":"81"},{"size":{"n":10},"value":"100"}],"recurrences":[{"parameter":"n","step":1,"weights":["3","-3","1"]}]}],"first":{"n":1},"fitted":[{"n":3},{"n":4},{"n":5},{"n":6},{"n":7},{"n":8},{"n":9}],"confirmed":[{"n":1},{"n":2},{"n":10},{"n":11},{"n":12},{"n":13},{"n":14},{"n":15},{"n":16},{"n":17},{"n":18},{"n":19},{"n":20},{"n":21},{"n":22},{"n":23},{"n":24},{"n":25},{"n":64},{"n":97}],"integers":["n"]}]}','{"format":"trussform-certificate","version":1,"family":"name: warren\ntitle: Warren girder with 2n panels of length 2a\n\nparameters: [n >= 1]\nsymbols: {a: 2, h: 3, P: 1, EF: 1}\nlengths:\n  c: sqrt(a^2 + h^2)\n\njoints:\n  - B[i] at (2i*a, 0) for i = 0..2n\n  - T[i] at ((2i-1)*a, h) for i = 1..2n\n\nbars:\n  chords:\n    - B[i-1] -- B[i] for i = 1..2n\n    - T[i] -- T[i+1] for i = 1..2n-1\n  web:\n    - B[i-1] -- T[i] -- B[i] for i = 1..2n\n\nsupports:\n  - B[0] holds x, y\n  - B[2n] holds y\n\nloads:\n  deck:\n    - (0, -P) at B[i] for i = 1..2n-1\n  middle:\n    - (0, -P) at B[n]\n\nresults:\n  deflection: displacement of B[n] along -y under deck\n  deflection_middle: displacement of B[n] along -y under middle\n","result":"deflection","settings":{},"claims":[{"sizes":{"n":{"first":1,"step":1}},"formula":"P*(a**3*n**2*(10*n**2 - 1)/3 + n**2*(a**2 + h**2)**(3/2))/(EF*h**2)","proof":{"kind":"part","regions":{"bars.chords[0]":[{"first":["1"],"step":[1],"count":"n","forces":{"loads.deck":["1/4*P*(4*n*_t + 2*n - 2*_t^2 - 2*_t - 1)/(h)"],"unit.deflection":["1/4*(2*_t + 1)/(h)"]}},{"first":["n + 1"],"step":[1],"count":"n","forces":{"loads.deck":["1/4*P*(2*n^2 - 2*_t^2 - 2*_t - 1)/(h)"],"unit.deflection":["1/4*(2*n - 2*_t - 1)/(h)"]}}],"bars.chords[1]":[{"first":["1"],"step":[1],"count":"n","forces":{"loads.deck":["-1/2*P*(_t + 1)*(2*n - _t - 1)/(h)"],"unit.deflection":["-1/2*(_t + 1)/(h)"]}},{"first":["n + 1"],"step":[1],"count":"n - 1","forces":{"loads.deck":["-1/2*P*(n - _t - 1)*(n + _t + 1)/(h)"],"unit.deflection":["-1/2*(n - _t - 1)/(h)"]}}],"bars.web[0]":[{"first":["1"],"step":[1],"count":"n","forces":{"loads.deck":["-1/2*P*(2*n - 2*_t - 1)/(h)","1/2*P*(2*n - 2*_t - 1)/(h)"],"unit.deflection":["-1/2/(h)","1/2/(h)"]}},{"first":["n + 1"],"step":[1],"count":"n","forces":{"loads.deck":["1/2*P*(2*_t + 1)/(h)","-1/2*P*(2*_t + 1)/(h)"],"unit.deflection":["1/2/(h)","-1/2/(h)"]}}],"supports[0]":[{"first":[],"step":[],"count":"1","forces":{"loads.deck":["0","1/2*P*(2*n - 1)"],"unit.deflection":["0","1/2"]}}],"supports[1]":[{"first":[],"step":[],"count":"1","forces":{"loads.deck":["1/2*P*(2*n - 1)"],"unit.deflection":["1/2"]}}]}}}]}');
CREATE TABLE solves (
	"key" TEXT NOT NULL, 
	ticket_id TEXT, 
	term TEXT, 
	CONSTRAINT pk_solves PRIMARY KEY ("key"), 
	CONSTRAINT fk_solves_ticket_id FOREIGN KEY(ticket_id) REFERENCES tickets (id) ON DELETE SET NULL
);
INSERT INTO "solves" VALUES('0830adecebcc6135a628af9a5f3a25d2acc6be8cb5f7b4e44dee2bad5e068120',NULL,'{"size":{"n":1},"bars":7,"determinant":"32","values":{"deflection":{"table":{"EF^-1 * P^1 * h^-2 * sqrt(a**2)^3":"3","EF^-1 * P^1 * h^-2 * sqrt(a**2 + h**2)^3":"1"}}}}');
INSERT INTO "solves" VALUES('087f001c330520967f845946e10ae5cefcc6f32cdf11c0eac03b28b841eea161',NULL,'{"size":{"n":6},"bars":47,"determinant":"201326592","values":{"deflection":{"table":{"EF^-1 * P^1 * h^-2 * sqrt(a**2)^3":"4308","EF^-1 * P^1 * h^-2 * sqrt(a**2 + h**2)^3":"36"}}}}');
INSERT INTO "solves" VALUES('12ad2fea5390dd0fc66ae110eeae0c8b4c1d33e7c1621a0998f83b9326a7d62f',NULL,'{"size":{"n":7},"bars":55,"determinant":"3758096384","values":{"deflection":{"table":{"EF^-1 * P^1 * h^-2 * sqrt(a**2)^3":"7987","EF^-1 * P^1 * h^-2 * sqrt(a**2 + h**2)^3":"49"}}}}');
INSERT INTO "solves" VALUES('136656f4e01364c1fd258c6eb19980e2e420786a670487a7d320eb6c8caaeb92',NULL,'{"size":{"n":4},"bars":31,"determinant":"524288","values":{"deflection":{"table":{"EF^-1 * P^1 * h^-2 * sqrt(a**2)^3":"848","EF^-1 * P^1 * h^-2 * sqrt(a**2 + h**2)^3":"16"}}}}');
INSERT INTO "solves" VALUES('21c670da812293980557be8b48148583443bd74a0e0f064c9cd0a023b20f8f3d',NULL,'{"size":{"n":19},"bars":151,"determinant":"2871198821584744289927168","values":{"deflection":{"table":{"EF^-1 * P^1 * h^-2 * sqrt(a**2)^3":"434283","EF^-1 * P^1 * h^-2 * sqrt(a**2 + h**2)^3":"361"}}}}');
INSERT INTO "solves" VALUES('2cca94d3cc301984796d8c9c8d4e3524db6779f0bdfaf289441d94d14d615f8f',NULL,'{"size":{"n":25},"bars":199,"determinant":"63382530011411470074835160268800","values":{"deflection":{"table":{"EF^-1 * P^1 * h^-2 * sqrt(a**2)^3":"1301875","EF^-1 * P^1 * h^-2 * sqrt(a**2 + h**2)^3":"625"}}}}');
INSERT INTO "solves" VALUES('398b4c7f71ff8d9ed96cf72083736b0a23fd39f7b5caacba956c3b7b0f4c65e8',NULL,'{"size":{"n":11},"bars":87,"determinant":"387028092977152","values":{"deflection":{"table":{"EF^-1 * P^1 * h^-2 * sqrt(a**2)^3":"48763","EF^-1 * P^1 * h^-2 * sqrt(a**2 + h**2)^3":"121"}}}}');
INSERT INTO "solves" VALUES('3dad758186ee7fb4ce0443d3ea44e486cfb248683c390d7f4196fbfcda92b435',NULL,'{"size":{"n":18},"bars":143,"determinant":"170005193383307227693056","values":{"deflection":{"table":{"EF^-1 * P^1 * h^-2 * sqrt(a**2)^3":"349812","EF^-1 * P^1 * h^-2 * sqrt(a**2 + h**2)^3":"324"}}}}');
INSERT INTO "solves" VALUES('4068132b615788009bbd6b4063f96458a000877ce56afb5388305bbce081c497',NULL,'{"size":{"n":23},"bars":183,"determinant":"227780967228509970581438857216","values":{"deflection":{"table":{"EF^-1 * P^1 * h^-2 * sqrt(a**2)^3":"932627","EF^-1 * P^1 * h^-2 * sqrt(a**2 + h**2)^3":"529"}}}}');
INSERT INTO "solves" VALUES('657114ed98dce56afadb8d5055e3981ebe547cfb65e1dbe884fd5d268f7850ab',NULL,'{"size":{"n":24},"bars":191,"determinant":"3802951800684688204490109616128","values":{"deflection":{"table":{"EF^-1 * P^1 * h^-2 * sqrt(a**2)^3":"1105728","EF^-1 * P^1 * h^-2 * sqrt(a**2 + h**2)^3":"576"}}}}');
INSERT INTO "solves" VALUES('72407f4ac5eafa0468e010a7408eecf3207063c9c4133c7a6c60283213d39b48',NULL,'{"size":{"n":16},"bars":127,"determinant":"590295810358705651712","values":{"deflection":{"table":{"EF^-1 * P^1 * h^-2 * sqrt(a**2)^3":"218368","EF^-1 * P^1 * h^-2 * sqrt(a**2 + h**2)^3":"256"}}}}');
INSERT INTO "solves" VALUES('7543eaac0202010aab71600ddbf92db1c23fb065871a665b50d02a9d9d023d23',NULL,'{"size":{"n":2},"bars":15,"determinant":"1024","values":{"deflection":{"table":{"EF^-1 * P^1 * h^-2 * sqrt(a**2)^3":"52","EF^-1 * P^1 * h^-2 * sqrt(a**2 + h**2)^3":"4"}}}}');
INSERT INTO "solves" VALUES('7c8d17c5ee1d63ae80df64a1af01a35e16b59d94427e8f73e5b77051aa998788',NULL,'{"size":{"n":13},"bars":103,"determinant":"117093590311632896","values":{"deflection":{"table":{"EF^-1 * P^1 * h^-2 * sqrt(a**2)^3":"95147","EF^-1 * P^1 * h^-2 * sqrt(a**2 + h**2)^3":"169"}}}}');
INSERT INTO "solves" VALUES('7d8d184760ed1d35284e2003a19d3fda63e0b29b37fa181d24c73b53bf43c9b6',NULL,'{"size":{"n":10},"bars":79,"determinant":"21990232555520","values":{"deflection":{"table":{"EF^-1 * P^1 * h^-2 * sqrt(a**2)^3":"33300","EF^-1 * P^1 * h^-2 * sqrt(a**2 + h**2)^3":"100"}}}}');
INSERT INTO "solves" VALUES('85e4ed4a7ca8bed68c9cf7ee0365b2779690d2c8fc8d44b3648e01a5af5e63de',NULL,'{"size":{"n":9},"bars":71,"determinant":"1236950581248","values":{"deflection":{"table":{"EF^-1 * P^1 * h^-2 * sqrt(a**2)^3":"21843","EF^-1 * P^1 * h^-2 * sqrt(a**2 + h**2)^3":"81"}}}}');
INSERT INTO "solves" VALUES('aaec349a8fb6cc02c9e61dde579af45dd91d1036d448906234056e3020cb1ead',NULL,'{"size":{"n":17},"bars":135,"determinant":"10035028776097996079104","values":{"deflection":{"table":{"EF^-1 * P^1 * h^-2 * sqrt(a**2)^3":"278307","EF^-1 * P^1 * h^-2 * sqrt(a**2 + h**2)^3":"289"}}}}');
INSERT INTO "solves" VALUES('b9848c5d28b402757400695773aca48e6ca1c9c252f497ca50005101ea688633',NULL,'{"size":{"n":15},"bars":119,"determinant":"34587645138205409280","values":{"deflection":{"table":{"EF^-1 * P^1 * h^-2 * sqrt(a**2)^3":"168675","EF^-1 * P^1 * h^-2 * sqrt(a**2 + h**2)^3":"225"}}}}');
INSERT INTO "solves" VALUES('be07fe9ecb9a16dbd89913d4f18759d2859aca8e49566ebd19d271b273125d9d',NULL,'{"size":{"n":14},"bars":111,"determinant":"2017612633061982208","values":{"deflection":{"table":{"EF^-1 * P^1 * h^-2 * sqrt(a**2)^3":"127988","EF^-1 * P^1 * h^-2 * sqrt(a**2 + h**2)^3":"196"}}}}');
INSERT INTO "solves" VALUES('c73822dab571fde8a3ce8fca2b3576aefe740b700ba5366083a97d778253fd96',NULL,'{"size":{"n":22},"bars":175,"determinant":"13617340432139183023890366464","values":{"deflection":{"table":{"EF^-1 * P^1 * h^-2 * sqrt(a**2)^3":"780692","EF^-1 * P^1 * h^-2 * sqrt(a**2 + h**2)^3":"484"}}}}');
INSERT INTO "solves" VALUES('d4c451ae8a15564703fc606f9338c1356995dfa115c6d017bf09d824712b3821',NULL,'{"size":{"n":5},"bars":39,"determinant":"10485760","values":{"deflection":{"table":{"EF^-1 * P^1 * h^-2 * sqrt(a**2)^3":"2075","EF^-1 * P^1 * h^-2 * sqrt(a**2 + h**2)^3":"25"}}}}');
INSERT INTO "solves" VALUES('d95e22f97a9ad6b5921d24be57af603ce78640944757c6533ed6ddbc7719dda8',NULL,'{"size":{"n":21},"bars":167,"determinant":"812398150781030805402550272","values":{"deflection":{"table":{"EF^-1 * P^1 * h^-2 * sqrt(a**2)^3":"648123","EF^-1 * P^1 * h^-2 * sqrt(a**2 + h**2)^3":"441"}}}}');
INSERT INTO "solves" VALUES('e3880ce8f8514aa9a4dc6fa5d282a4d5d5639380fbba9c0c9f00e3602df8ce31',NULL,'{"size":{"n":20},"bars":159,"determinant":"48357032784585166988247040","values":{"deflection":{"table":{"EF^-1 * P^1 * h^-2 * sqrt(a**2)^3":"533200","EF^-1 * P^1 * h^-2 * sqrt(a**2 + h**2)^3":"400"}}}}');
INSERT INTO "solves" VALUES('ea1f5d59438c7f6ddd674088f8686df9ee5ecd926b44d18124542266a39aec2f',NULL,'{"size":{"n":12},"bars":95,"determinant":"6755399441055744","values":{"deflection":{"table":{"EF^-1 * P^1 * h^-2 * sqrt(a**2)^3":"69072","EF^-1 * P^1 * h^-2 * sqrt(a**2 + h**2)^3":"144"}}}}');
INSERT INTO "solves" VALUES('f32012e80b6ce0b7c98423697dfa9af06bef446e900c38be5ba880da0748058b',NULL,'{"size":{"n":8},"bars":63,"determinant":"68719476736","values":{"deflection":{"table":{"EF^-1 * P^1 * h^-2 * sqrt(a**2)^3":"13632","EF^-1 * P^1 * h^-2 * sqrt(a**2 + h**2)^3":"64"}}}}');
INSERT INTO "solves" VALUES('f47937f6722d6398040a48c682d1dd4089aa5efe196185be1899ab67c478bea4',NULL,'{"size":{"n":3},"bars":23,"determinant":"24576","values":{"deflection":{"table":{"EF^-1 * P^1 * h^-2 * sqrt(a**2)^3":"267","EF^-1 * P^1 * h^-2 * sqrt(a**2 + h**2)^3":"9"}}}}');
INSERT INTO "solves" VALUES('71459a04c644fce498a4268dd196d5eca1644c6f975a0ddb694a9db406be4ac9',NULL,'{"size":{"n":64},"bars":511,"determinant":"14821387422376473014217086081112052205218558037201992197050570753012880593911808","values":{"deflection":{"table":{"EF^-1 * P^1 * h^-2 * sqrt(a**2)^3":"55922688","EF^-1 * P^1 * h^-2 * sqrt(a**2 + h**2)^3":"4096"}}}}');
INSERT INTO "solves" VALUES('73eb6d5768f126d36f72fcd3667d85dd0baddbdc16c144d2336bab845939d590',NULL,'{"size":{"n":97},"bars":775,"determinant":"122303827233608463474914140470845777250967510695524746457311502726778720378727341737829882455162778149063773281912356864","values":{"deflection":{"table":{"EF^-1 * P^1 * h^-2 * sqrt(a**2)^3":"295094467","EF^-1 * P^1 * h^-2 * sqrt(a**2 + h**2)^3":"9409"}}}}');
CREATE TABLE tags (
	tag TEXT NOT NULL, 
	formula_id INTEGER NOT NULL, 
	CONSTRAINT pk_tags PRIMARY KEY (tag, formula_id), 
	CONSTRAINT fk_tags_formula_id FOREIGN KEY(formula_id) REFERENCES formulas (id) ON DELETE CASCADE
);
INSERT INTO "tags" VALUES('deflection',1);
INSERT INTO "tags" VALUES('n',1);
INSERT INTO "tags" VALUES('deck',1);
INSERT INTO "tags" VALUES('2',1);
INSERT INTO "tags" VALUES('family:warren',1);
INSERT INTO "tags" VALUES('3',1);
INSERT INTO "tags" VALUES('h',1);
INSERT INTO "tags" VALUES('status:proved',1);
INSERT INTO "tags" VALUES('2n',1);
INSERT INTO "tags" VALUES('result:deflection',1);
INSERT INTO "tags" VALUES('y',1);
INSERT INTO "tags" VALUES('ef',1);
INSERT INTO "tags" VALUES('with',1);
INSERT INTO "tags" VALUES('under',1);
INSERT INTO "tags" VALUES('of',1);
INSERT INTO "tags" VALUES('campaign:945733c80faf94da',1);
INSERT INTO "tags" VALUES('p',1);
INSERT INTO "tags" VALUES('a',1);
INSERT INTO "tags" VALUES('10',1);
INSERT INTO "tags" VALUES('b',1);
INSERT INTO "tags" VALUES('1',1);
INSERT INTO "tags" VALUES('length',1);
INSERT INTO "tags" VALUES('along',1);
INSERT INTO "tags" VALUES('panels',1);
INSERT INTO "tags" VALUES('2a',1);
INSERT INTO "tags" VALUES('girder',1);
INSERT INTO "tags" VALUES('displacement',1);
INSERT INTO "tags" VALUES('warren',1);
CREATE TABLE tickets (
	id TEXT NOT NULL, 
	campaign_id TEXT NOT NULL, 
	kind TEXT NOT NULL, 
	label TEXT NOT NULL, 
	rank INTEGER NOT NULL, 
	issued DOUBLE NOT NULL, 
	worker TEXT, 
	process INTEGER, 
	started DOUBLE, 
	expires DOUBLE, 
	CONSTRAINT pk_tickets PRIMARY KEY (id), 
	CONSTRAINT ck_tickets_kind CHECK (kind IN ('solve', 'reduce', 'prove')), 
	CONSTRAINT ck_tickets_lease CHECK ((worker IS NULL) = (expires IS NULL)), 
	CONSTRAINT fk_tickets_campaign_id FOREIGN KEY(campaign_id) REFERENCES campaigns (id) ON DELETE CASCADE
);
CREATE INDEX ix_campaigns_state ON campaigns (state);
CREATE INDEX ix_attempts_campaign_id_id ON attempts (campaign_id, id);
CREATE INDEX ix_formulas_parent_id ON formulas (parent_id);
CREATE INDEX ix_tickets_campaign_id ON tickets (campaign_id);
CREATE UNIQUE INDEX uq_tickets_one_reducer ON tickets (campaign_id) WHERE kind <> 'solve';
CREATE INDEX ix_solves_ticket_id ON solves (ticket_id) WHERE ticket_id IS NOT NULL;
CREATE INDEX ix_tags_formula_id ON tags (formula_id);
CREATE INDEX ix_demands_campaign_id_state_position ON demands (campaign_id, state, position);
CREATE INDEX ix_demands_key ON demands ("key");
CREATE INDEX ix_demands_ticket_id ON demands (ticket_id) WHERE ticket_id IS NOT NULL;
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('campaigns',1);
INSERT INTO "sqlite_sequence" VALUES('formulas',1);
COMMIT;
