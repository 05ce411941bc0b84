"""What a heading in a student's own words can mean, when each word is taken seriously."""

import pytest

from har_tidy.tables.name_claims import features_contained_in, plain_meanings


@pytest.mark.parametrize(
    ("name", "meanings"),
    [
        ("temporal body accel average X", "tBodyAcc-mean()-X"),
        ("FFT body gyroscope sd Y", "fBodyGyro-std()-Y"),
        ("freq body accel jerk sd Z", "fBodyAccJerk-std()-Z"),
        ("body accel sd X", "tBodyAcc-std()-X fBodyAcc-std()-X"),
        ("time accel sd X", "tBodyAcc-std()-X tGravityAcc-std()-X"),
        ("time body gravity accel sd X", "tBodyAcc-std()-X tGravityAcc-std()-X"),
        ("time gravity sd X", "tGravityAcc-std()-X"),
        ("time body sd X", "tBodyAcc-std()-X tBodyGyro-std()-X"),
        ("time body accel norm sd", "tBodyAccMag-std()"),
        ("time body accel sd X (g)", "tBodyAcc-std()-X"),
        ("time body angular acceleration sd X", "tBodyGyroJerk-std()-X"),
        ("time body gyro accel sd X", "tBodyGyro-std()-X tBodyGyroJerk-std()-X"),
        ("Summary_timeSeriesBodyMotionAcc-std()-X", "tBodyAcc-std()-X"),
        ("agg.tBodyAngularRateVectorMagnitude.mean", "tBodyGyroMag-mean()"),
        ("tBodyAngAcc-std()-X", "tBodyGyroJerk-std()-X"),
        ("tBodyAngVel-std()-X", "tBodyGyro-std()-X"),
        ("tBodyLinAcc-std()-X", "tBodyAcc-std()-X"),
        # Statistics of several words.
        ("time body accel mean absolute deviation X", "tBodyAcc-mad()-X"),
        ("time body accel signal magnitude area", "tBodyAcc-sma()"),
        ("time body accel norm signal magnitude area", "tBodyAccMag-sma()"),
        ("time body accel interquartile range X", "tBodyAcc-iqr()-X"),
        ("FFT body accel maximum X", "fBodyAcc-max()-X"),
        ("FFT body accel maximum index X", "fBodyAcc-maxInds-X"),
        ("FFT body accel band energy 9 16 Y", "fBodyAcc-bandsEnergy()-9,16-Y"),
        ("FFT body accel mean frequency X", "fBodyAcc-meanFreq()-X"),
        ("FFT body accel X mean frequency", "fBodyAcc-meanFreq()-X"),
        ("body accel mean frequency X", "fBodyAcc-mean()-X fBodyAcc-meanFreq()-X"),
        ("FFT body accel weighted mean X", "fBodyAcc-mean()-X fBodyAcc-meanFreq()-X"),
        ("frequency FFT body accel mean X", "fBodyAcc-mean()-X fBodyAcc-meanFreq()-X"),
        ("mean frequency body accel X", "fBodyAcc-mean()-X fBodyAcc-meanFreq()-X"),
        ("frequency body accel average X", "fBodyAcc-mean()-X"),
        ("time body accel standard mean X", "tBodyAcc-mean()-X tBodyAcc-std()-X"),
        ("FFT body accel weighted X", "fBodyAcc-mean()-X fBodyAcc-meanFreq()-X"),
        ("weighted FFT body accel sd X", "fBodyAcc-std()-X"),
        ("FFT mean frequency body accel X", "fBodyAcc-meanFreq()-X"),
        ("time body gyro accel jerk sd X", "tBodyGyroJerk-std()-X"),
        # Angles.
        ("(X,gravityMean)", "tGravityAcc-mean()-X angle(X,gravityMean)"),
        ("X gravity sd", "tGravityAcc-std()-X"),
        ("angle(tBodyAngAccMean,gravityMean)", "angle(tBodyGyroJerkMean,gravityMean)"),
        ("angle of accel mean X to gravity", "angle(X,gravityMean)"),
        ("angle between gyro X and gravity", "angle(X,gravityMean)"),
        ("angle between gyro and gravity", "angle(tBodyGyroMean,gravityMean)"),
        (
            "angle of body to gravity",
            "angle(tBodyAccMean,gravity) angle(tBodyGyroMean,gravityMean)",
        ),
        ("angle between X and mean gravity", "angle(X,gravityMean)"),
        ("angle between mean X accel and gravity", "angle(X,gravityMean)"),
        ("angle between body gyro jerk and gravity", "angle(tBodyGyroJerkMean,gravityMean)"),
        ("angle between accel and gravity", "angle(tBodyAccMean,gravity)"),
        # A mean besides the statistic is only the averaging.
        ("average time body accel sd X", "tBodyAcc-std()-X"),
        ("time body accel sd X average", "tBodyAcc-std()-X"),
        ("average sd time body accel X", "tBodyAcc-std()-X"),
        ("body accel sd X time", "tBodyAcc-std()-X"),
        ("body accel sd X FFT", "fBodyAcc-std()-X"),
        ("body accel sd X frequency", "fBodyAcc-std()-X"),
        ("sd X time body accel", "tBodyAcc-std()-X"),
        ("sd time body accel X jerk", "tBodyAccJerk-std()-X"),
        # These say more than a feature's name does.
        ("time body accel mean X sd", ""),
        ("sd time body accel mean X", ""),
        ("time body accel max min X", ""),
        ("time body accel mean X jerk", ""),
        ("FFT body accel mean frequency X jerk", ""),
        ("time body accel mean range X", ""),
        ("time body accel sd bin X", ""),
        ("time body accel sd X 2", ""),
        ("time body accel X", ""),
        ("time body accel sd X wobble", ""),
        ("sd of angle between X and gravity", ""),
    ],
)
def test_a_heading_means_the_features_that_fit_all_of_its_words(name, meanings):
    assert [feature.original for feature in plain_meanings(name)] == meanings.split()


def test_a_garbled_name_contains_the_letters_of_the_longest_that_fits():
    found = features_contained_in("timeBodyAccJerk-stimed()-X")
    assert [feature.original for feature in found] == ["tBodyAccJerk-std()-X"]
    assert not features_contained_in("X-std()-tBodyAcc")
